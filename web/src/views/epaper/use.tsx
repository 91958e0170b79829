// Giving a waveform to the panel, with or without its levels.
import { api } from "../../api/clients";
import { type DriveSupply, type Panel, Refresh, type Waveform } from "../../api/messages";
import { useAction } from "../../parts/calls";
import { Button, Check, Select } from "../../parts/fields";
import { Card } from "../../parts/layout";
import { Outcome } from "../../parts/states";
import { choicesOf, figure } from "../../words";
import type { PanelProps } from "../panel/summary";
import { Unkept } from "../profiles/unkept";
import { LEVELS } from "./levels";

/** Says what becomes of each level in which the waveform differs from the panel. */
function levelNotes({ controls }: Panel, supply: DriveSupply | undefined, setSupply: boolean) {
  return LEVELS.flatMap(({ key, name, unit, control }) => {
    const present = controls.find((other) => other.name === control)?.value?.value;
    if (present?.case !== "number" || !supply) return [];
    const [old, wanted] = [present.value, supply[key]].map((value) => `${figure(value)} ${unit}`);
    if (old === wanted) return [];
    return setSupply
      ? `${name} will change from ${old} to ${wanted}.`
      : `${name} stays at ${old}. To use ${wanted}, choose “With its levels”.`;
  });
}

export function Use(
  props: PanelProps & {
    waveform: Waveform;
    /** Its levels, rounded to the chip's steps. */
    supply?: DriveSupply;
    refresh: Refresh;
    setSupply: boolean;
    onChange(changes: { refresh?: Refresh; setSupply?: boolean }): void;
    onUsed(): void;
  },
) {
  const { panel, waveform, refresh, setSupply, onChange } = props;
  const action = useAction([waveform, refresh, setSupply], panel.id);
  const request = { panel: panel.id, refresh };
  const write = async () => {
    const source = { form: { case: "waveform" as const, value: waveform } };
    const written = await action.submit(
      () => api.waveforms.writeWaveform({ ...request, source, setSupply }),
      `The next refresh uses it.${setSupply ? "" : " The panel keeps its own levels and frame rate."}`,
    );
    if (written) props.onUsed();
  };
  const restore = () =>
    action.run(
      () => api.waveforms.writeWaveform({ ...request, setSupply: true }),
      "The profile's is back, with the profile's levels and frame rate.",
    );
  return (
    <Card title={`On ${panel.id}`}>
      <div class="row">
        <Select
          label="For the refresh"
          choices={choicesOf(Refresh)}
          value={refresh}
          onChange={(next) => onChange({ refresh: next })}
        />
        <Check
          label="With its levels"
          value={setSupply}
          onChange={(isOn) => onChange({ setSupply: isOn })}
        />
      </div>
      {levelNotes(panel, props.supply, setSupply).map((note) => (
        <p key={note} class={setSupply ? "muted" : "warning"}>
          {note}
        </p>
      ))}
      <div class="row">
        <Button tone="primary" onClick={write}>
          Use this waveform
        </Button>
        <Button onClick={restore}>Back to the profile's</Button>
      </div>
      <Outcome action={action} />
      <Unkept panel={panel} />
    </Card>
  );
}

import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import {
  Colours,
  DocumentKind,
  Refresh,
  type Waveform,
  type WaveformFormat,
} from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { Button, Check, Select } from "../../parts/fields";
import { DropZone, download, FilePicker } from "../../parts/files";
import { Card } from "../../parts/layout";
import { Loaded, Outcome, WhileValid } from "../../parts/states";
import { useValidity } from "../../parts/validity";
import { choicesOf, utf8 } from "../../words";
import { Documents } from "../documents";
import type { PanelProps } from "../panel/summary";
import { Unkept } from "../profiles/unkept";
import { Analysis } from "./analysis";
import { InUseButtons, readInUse } from "./in-use";
import { levelDifferences } from "./levels";
import { Trial } from "./trial";
import { Vcom } from "./vcom";
import { WaveformEditor } from "./waveform-editor";

const sourceOf = (waveform: Waveform) => ({ form: { case: "waveform" as const, value: waveform } });

function Use(
  props: PanelProps & { waveform: Waveform; refresh: Refresh; setRefresh(refresh: Refresh): void },
) {
  const { panel, waveform, refresh, setRefresh } = props;
  const [setSupply, setSetSupply] = useState(false);
  const action = useAction([waveform, refresh, setSupply]);
  const request = { panel: panel.id, refresh };
  const write = () =>
    action.submit(
      () => api.waveforms.writeWaveform({ ...request, source: sourceOf(waveform), setSupply }),
      `The next refresh uses it.${setSupply ? "" : " The panel keeps its own levels and frame rate."}`,
    );
  const restore = () =>
    action.run(() => api.waveforms.writeWaveform(request), "The profile's is back.");
  return (
    <Card title={`On ${panel.id}`}>
      <div class="row">
        <Select
          label="For the refresh"
          choices={choicesOf(Refresh)}
          value={refresh}
          onChange={setRefresh}
        />
        <Check label="With its levels" value={setSupply} onChange={setSetSupply} />
      </div>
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

function Workspace(
  props: PanelProps & {
    builtins: [Waveform, string][];
    first: Waveform;
    note: string;
    format: WaveformFormat;
  },
) {
  const { panel, builtins } = props;
  const [waveform, setWaveform] = useState(props.first);
  const [refresh, setRefresh] = useState(Refresh.FULL);
  const opening = useAction();
  const analysed = useQuery(
    () => api.waveforms.analyzeWaveform({ panel: panel.id, source: sourceOf(waveform) }),
    [waveform],
  );
  const current = analysed.loading ? undefined : analysed.value;
  const rounded = current ? levelDifferences(waveform.supply, current.waveform?.supply) : [];
  const validity = useValidity();
  const replace = (next: Waveform) => {
    validity.discardTyping();
    setWaveform(next);
  };
  const take = async (answer: Promise<{ waveform?: Waveform }>) =>
    replace((await answer).waveform ?? waveform);
  const parse = (script: Uint8Array) =>
    take(
      api.waveforms.analyzeWaveform({
        panel: panel.id,
        source: { form: { case: "script", value: script } },
      }),
    );
  const open = ({ bytes }: { bytes: Uint8Array }) => opening.run(() => parse(bytes));
  const openInUse = (kind: Refresh) =>
    opening.run(async () => {
      await take(api.waveforms.readWaveform({ panel: panel.id, refresh: kind }));
      setRefresh(kind);
    });
  const tools = (
    <>
      <Select
        unlabelled
        label="Start from"
        choices={builtins}
        value={waveform}
        onChange={replace}
      />
      <InUseButtons onOpen={openInUse} />
      <FilePicker label="From init code" onFile={open} />
      <Button
        disabled={!current || !!validity.problem}
        onClick={() => current && download(`${panel.id}-waveform.panel`, utf8(current.script))}
      >
        Download as a script
      </Button>
    </>
  );
  return (
    <div class="columns">
      <div class="stack">
        <DropZone onFile={open}>
          <Card title="Waveform" tools={tools}>
            <Outcome action={opening} />
            {props.note && waveform === props.first && <p class="warning">{props.note}</p>}
            <WaveformEditor
              waveform={waveform}
              format={props.format}
              controls={panel.controls}
              onChange={setWaveform}
            />
            {rounded.map(({ name, first, second }) => (
              <p
                key={name}
                class="warning"
              >{`${name}: the chip has no step at ${first}, so ${second} is used.`}</p>
            ))}
          </Card>
        </DropZone>
        <Card title="Voltage over time">
          <WhileValid>
            <Loaded query={analysed}>{(value) => <Analysis analysed={value} />}</Loaded>
          </WhileValid>
        </Card>
      </div>
      <div class="stack">
        <Trial panel={panel} waveform={waveform} />
        <Use {...{ panel, waveform, refresh, setRefresh }} />
        {panel.measurements.some(({ name }) => name === "vcom") && <Vcom panel={panel} />}
        <Documents
          title="Saved waveforms"
          kind={DocumentKind.WAVEFORM}
          content={current && utf8(current.script)}
          onOpen={({ content }) => parse(content)}
        />
      </div>
    </div>
  );
}

export function Waveforms({ panel }: PanelProps) {
  const list = useQuery(
    async () => ({
      ...(await api.waveforms.listWaveforms({ panel: panel.id })),
      inUse: await readInUse(panel.id),
    }),
    [],
  );
  const hasRed = panel.colours === Colours.BLACK_WHITE_RED;
  return (
    <Loaded query={list}>
      {({ waveforms, format, inUse }) => {
        const builtins = waveforms.flatMap(
          ({ name, untried, waveform, ...about }): [Waveform, string][] =>
            waveform && about.hasRed === hasRed
              ? [[waveform, untried ? `${name} (untried on glass)` : name]]
              : [],
        );
        return (
          builtins[0] &&
          format && (
            <Workspace
              panel={panel}
              format={format}
              builtins={builtins}
              first={inUse.waveform ?? builtins[0][0]}
              note={inUse.note}
            />
          )
        );
      }}
    </Loaded>
  );
}

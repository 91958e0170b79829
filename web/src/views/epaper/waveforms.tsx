import { useRef, useState } from "preact/hooks";
import { api } from "../../api/clients";
import {
  Colours,
  DocumentKind,
  Refresh,
  type Waveform,
  type WaveformFormat,
} from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { mayDiscard, useDraft } from "../../parts/drafts";
import { Button, Select } from "../../parts/fields";
import { DropZone, download, FilePicker } from "../../parts/files";
import { Card } from "../../parts/layout";
import { Loaded, Outcome, WhileValid } from "../../parts/states";
import { useValidity } from "../../parts/validity";
import { utf8 } from "../../words";
import { Documents } from "../documents";
import type { PanelProps } from "../panel/summary";
import { Analysis } from "./analysis";
import { InUseButtons, readInUse } from "./in-use";
import { levelDifferences } from "./levels";
import { Trial } from "./trial";
import { Use } from "./use";
import { Vcom } from "./vcom";
import { WaveformEditor } from "./waveform-editor";

const sourceOf = (waveform: Waveform) => ({ form: { case: "waveform" as const, value: waveform } });

interface Draft {
  waveform: Waveform;
  refresh: Refresh;
  setSupply?: boolean;
  isUnsaved?: boolean;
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
  const [draft, setDraft] = useDraft<Draft | undefined>(
    `${panel.id} ${panel.chip} waveform`,
    undefined,
  );
  const [work, setWork] = useState<Draft>(
    draft ?? { waveform: props.first, refresh: Refresh.FULL },
  );
  const { waveform, refresh } = work;
  const change = (changes: Partial<Draft>) => {
    setWork({ ...work, ...changes });
    setDraft({ ...work, ...changes });
  };
  const edit = (next: Waveform) => {
    const hasNewLevels = levelDifferences(waveform.supply, next.supply).length > 0;
    change({ waveform: next, isUnsaved: true, setSupply: work.setSupply || hasNewLevels });
  };
  // Work that the panel or the library now has is no draft. A later edit still is.
  const latest = useRef(work);
  latest.current = work;
  const settle = () => {
    if (latest.current !== work) return;
    setWork({ ...work, isUnsaved: false });
    setDraft(undefined);
  };
  const mayReplace = () => mayDiscard(!!work.isUnsaved, "waveform");
  const opening = useAction();
  const analysed = useQuery(
    () => api.waveforms.analyzeWaveform({ panel: panel.id, source: sourceOf(waveform) }),
    [waveform],
  );
  const current = analysed.loading ? undefined : analysed.value;
  const rounded = current ? levelDifferences(waveform.supply, current.waveform?.supply) : [];
  const validity = useValidity();
  const replace = (next: Waveform, kind = refresh) => {
    validity.discardTyping();
    change({ waveform: next, refresh: kind, isUnsaved: false, setSupply: false });
  };
  const take = async (answer: Promise<{ waveform?: Waveform }>, kind?: Refresh) =>
    replace((await answer).waveform ?? waveform, kind);
  const parse = (script: Uint8Array) =>
    take(
      api.waveforms.analyzeWaveform({
        panel: panel.id,
        source: { form: { case: "script", value: script } },
      }),
    );
  const open = ({ bytes }: { bytes: Uint8Array }) =>
    mayReplace() && opening.run(() => parse(bytes));
  const openInUse = (kind: Refresh) =>
    mayReplace() &&
    opening.run(() => take(api.waveforms.readWaveform({ panel: panel.id, refresh: kind }), kind));
  const tools = (
    <>
      <Select
        unlabelled
        label="Start from"
        choices={builtins}
        value={waveform}
        onChange={(next) => (mayReplace() ? replace(next) : setWork({ ...work }))}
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
            {work.isUnsaved && (
              <p class="muted">This is your draft. The panel does not use it yet.</p>
            )}
            <WaveformEditor
              waveform={waveform}
              format={props.format}
              controls={panel.controls}
              onChange={edit}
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
        <Use
          {...{ panel, waveform, refresh }}
          supply={(current?.waveform ?? waveform).supply}
          setSupply={!!work.setSupply}
          onChange={change}
          onUsed={settle}
        />
        {panel.measurements.some(({ name }) => name === "vcom") && <Vcom panel={panel} />}
        <Documents
          title="Saved waveforms"
          kind={DocumentKind.WAVEFORM}
          content={current && utf8(current.script)}
          edition={waveform}
          mayOpen={mayReplace}
          onSaved={settle}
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

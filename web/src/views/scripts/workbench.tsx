import { useMemo, useState } from "preact/hooks";
import { api } from "../../api/clients";
import {
  type Annotation,
  CaptureBus,
  type CheckScriptResponse,
  DocumentKind,
  Power,
  type ScriptFormat,
  ScriptStart,
  type ScriptSummary,
} from "../../api/messages";
import { findingsOf, useAction, useQuery } from "../../parts/calls";
import { setterOf, useDraft } from "../../parts/drafts";
import { Editor } from "../../parts/editor";
import { type Bind, binderOf, NumberField, Select, TextField } from "../../parts/fields";
import { DropZone, FilePicker, type UserFile } from "../../parts/files";
import { Causes, Findings } from "../../parts/findings";
import { Card, Facts } from "../../parts/layout";
import { Picture } from "../../parts/picture";
import { Empty, Loaded, Outcome, WhileValid } from "../../parts/states";
import { choicesOf, counted, duration, nameOf } from "../../words";
import { Documents } from "../documents";
import type { PanelProps } from "../panel/summary";
import { Compare } from "./compare";
import {
  bytesOf,
  draft,
  openFile,
  type Reading,
  reading,
  scriptFields,
  scriptInputs,
} from "./draft";
import { Export } from "./export";
import { Run } from "./run";

export type Target = { panel: string } | { profile: string };

const PLACEHOLDER = "Paste or drop vendor init code, a driver, a device tree or a bus capture.";
const TYPING_PAUSE_MS = 300;

function notesOf(steps: Annotation[]) {
  const notes = new Map<number, string>();
  for (const { line, register, page, fields, description } of steps) {
    if (!register || notes.has(line)) continue;
    const meaning = fields.map(({ name, text }) => `${name} ${text}`).join(", ") || description;
    notes.set(line, `${page > 0 ? `Page ${page}, ` : ""}${register}: ${meaning}`);
  }
  return notes;
}

function ReadingFields(props: {
  bind: Bind<Reading>;
  formats: ScriptFormat[];
  summary?: ScriptSummary;
}) {
  const { bind, formats, summary } = props;
  const readable = formats
    .filter(({ canImport }) => canImport)
    .map(({ name }): [string, string] => [name, name]);
  const sequences = (summary?.sequences ?? []).map(({ name, commands }): [string, string] => [
    name,
    `${name} (${counted(commands, "command")})`,
  ]);
  const chosen = bind("sequence").value;
  if (chosen && !sequences.some(([name]) => name === chosen)) sequences.push([chosen, chosen]);
  return (
    <>
      <Select label="Read as" choices={[["", "Detect"], ...readable]} {...bind("from")} />
      {(sequences.length > 1 || chosen) && (
        <Select label="Sequence" choices={[["", "The init"], ...sequences]} {...bind("sequence")} />
      )}
    </>
  );
}

function CaptureFields({ bind }: { bind: Bind<Reading> }) {
  const buses: [CaptureBus, string][] = [
    [CaptureBus.UNSPECIFIED, "Detect"],
    ...choicesOf(CaptureBus),
  ];
  return (
    <details>
      <summary>Channels of a capture</summary>
      <div class="field-grid">
        <Select label="Bus" choices={buses} {...bind("bus")} />
        <TextField label="Clock or SCL" {...bind("clock")} />
        <TextField label="MOSI or SDA" {...bind("dataOut")} />
        <TextField label="MISO" {...bind("dataIn")} />
        <TextField label="Select" {...bind("select")} />
        <TextField label="D/C" {...bind("dc")} />
        <TextField label="Reset" {...bind("reset")} />
        <NumberField label="SPI mode" min={0} max={3} whole {...bind("spiMode")} />
      </div>
    </details>
  );
}

function Result({ checked, onLine }: { checked: CheckScriptResponse; onLine(line: number): void }) {
  const { summary, findings, causes } = checked;
  return (
    <>
      <div class="glass">
        <Picture png={checked.png} label="The picture that would result" />
      </div>
      <Facts
        facts={[
          ["Format", [summary?.format, summary?.sequence].filter(Boolean).join(", ")],
          [
            "Size",
            `${counted(summary?.commands ?? 0, "command")}, ${counted(summary?.size ?? 0, "byte")}`,
          ],
          ["Takes", duration(checked.durationUs)],
          ["Leaves it", nameOf(Power, checked.power)],
        ]}
      />
      {findings.length ? (
        <Findings findings={findings} onLine={onLine} />
      ) : (
        <p class="done">No rule is broken.</p>
      )}
      {causes.length > 0 && <h3>Why it would be dark</h3>}
      <Causes causes={causes} />
    </>
  );
}

export function Workbench({ target }: { target: Target }) {
  const bind = binderOf(reading.value, setterOf(reading));
  const [start, setStart] = useDraft("script start", ScriptStart.UNSPECIFIED);
  const [goTo, setGoTo] = useState<{ line: number }>();
  const opening = useAction();
  const { text } = draft.value;
  const isEmpty = text.trim() === "";
  const inputs = [...scriptInputs(), JSON.stringify(target)];
  const request = () => ({ ...target, ...scriptFields() });

  const formats = useQuery(() => api.scripts.listFormats({}), []).value?.formats ?? [];
  const check = useQuery(
    async () => (isEmpty ? undefined : api.scripts.checkScript({ ...request(), start })),
    [...inputs, start],
    TYPING_PAUSE_MS,
  );
  const explanation = useQuery(
    async () => (check.value ? api.scripts.explainScript(request()) : undefined),
    [check.value],
  );
  const notes = useMemo(() => notesOf(explanation.value?.steps ?? []), [explanation.value]);
  const findings = useMemo(
    () => (check.error ? findingsOf(check.error) : check.value?.findings),
    [check.error, check.value],
  );
  const open = (file: UserFile) => opening.run(() => openFile(file.bytes));
  const edit = (edited: string) => {
    draft.value = { text: edited };
  };
  const starts: [ScriptStart, string][] = [
    [ScriptStart.UNSPECIFIED, "As it expects"],
    ...choicesOf(ScriptStart),
  ];

  return (
    <div class="columns">
      <div class="stack">
        <DropZone onFile={open}>
          <Card title="Script" tools={<FilePicker label="Open a file" onFile={open} />}>
            <Outcome action={opening} />
            <Editor
              label="Script"
              placeholder={PLACEHOLDER}
              text={text}
              onChange={edit}
              findings={findings}
              notes={notes}
              goTo={goTo}
            />
            <div class="row">
              <ReadingFields bind={bind} formats={formats} summary={check.value?.summary} />
              <Select label="The chip starts" choices={starts} value={start} onChange={setStart} />
            </div>
            <CaptureFields bind={bind} />
          </Card>
        </DropZone>
        <Export formats={formats} />
        <Compare target={target} />
      </div>
      <div class="stack">
        <div class="stack">
          {"panel" in target && <Run panel={target.panel} />}
          <Card title="On a fresh model">
            {isEmpty ? (
              <Empty title="Nothing to check yet">
                Findings and the resulting picture follow each edit.
              </Empty>
            ) : (
              <WhileValid>
                <Loaded query={check}>
                  {(checked) =>
                    checked && <Result checked={checked} onLine={(line) => setGoTo({ line })} />
                  }
                </Loaded>
              </WhileValid>
            )}
          </Card>
        </div>
        <Documents
          title="Saved scripts"
          kind={DocumentKind.SCRIPT}
          content={bytesOf(draft.value)}
          onOpen={({ content }) => openFile(content)}
        />
      </div>
    </div>
  );
}

export const Scripts = ({ panel }: PanelProps) => <Workbench target={{ panel: panel.id }} />;

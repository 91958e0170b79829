// The fields that say how the draft is to be read.
import type { ConnectError } from "@connectrpc/connect";
import {
  CaptureBus,
  type Finding,
  type ScriptFormat,
  type ScriptSummary,
} from "../../api/messages";
import type { Action } from "../../parts/calls";
import { setterOf } from "../../parts/drafts";
import { binderOf, NumberField, named, Select, TextField } from "../../parts/fields";
import { FilesPicker, type PickedFile } from "../../parts/files";
import { choicesOf, counted } from "../../words";
import { addHeaders, chooseMain, lossesIn, neededFiles, project, reading } from "./draft";
import { readSources } from "./sources";

const bindReading = () => binderOf(reading.value, setterOf(reading));

export function SequenceField(props: {
  label: string;
  summary?: ScriptSummary;
  value: string;
  onChange(value: string): void;
}) {
  const { summary, ...field } = props;
  const sequences = (summary?.sequences ?? []).map(({ name, commands }): [string, string] => [
    name,
    `${name} (${counted(commands, "command")})`,
  ]);
  const chosen = field.value;
  if (chosen && !sequences.some(([name]) => name === chosen)) sequences.push([chosen, chosen]);
  if (sequences.length < 2 && !chosen) return null;
  return <Select choices={[["", "The init"], ...sequences]} {...field} />;
}

export function ReadingFields(props: { formats: ScriptFormat[]; summary?: ScriptSummary }) {
  const bind = bindReading();
  const readable = props.formats.filter(({ canImport }) => canImport).map(({ name }) => name);
  const { main, companions } = project.value;
  const names = [main, ...companions.map(({ name }) => name)].sort();
  return (
    <>
      {companions.length > 0 && (
        <Select label="Main file" choices={named(names)} value={main} onChange={chooseMain} />
      )}
      <Select label="Read as" choices={[["", "Detect"], ...named(readable)]} {...bind("from")} />
      <SequenceField label="Sequence" summary={props.summary} {...bind("sequence")} />
    </>
  );
}

/** Most drivers name system headers that do not matter, so they count only if steps were lost. */
function missingFiles(summary?: ScriptSummary, findings: Finding[] = [], error?: ConnectError) {
  const named = /^the file "(.+?)" is missing/.exec(error?.rawMessage ?? "")?.[1];
  if (named) return [named];
  return lossesIn(findings).length ? (summary?.missingFiles ?? []) : [];
}

export function Headers(props: {
  summary?: ScriptSummary;
  findings?: Finding[];
  error?: ConnectError;
  action: Action;
}) {
  const missing = missingFiles(props.summary, props.findings, props.error);
  const given = neededFiles.value.map(({ name }) => name);
  const add = (picked: PickedFile[]) =>
    props.action.run(async () => {
      const files = await readSources(picked);
      const arePicked = files.every(({ name }) => picked.some((file) => file.name === name));
      addHeaders(files, arePicked);
    });
  return (
    <div class="row">
      <FilesPicker label="Add headers" onFiles={add} />
      {given.length > 0 && <span class="muted">Read with {given.join(", ")}.</span>}
      {missing.length > 0 && (
        <span class="warning" role="status">
          Missing: {missing.join(", ")}. Add the files that define the unknown names.
        </span>
      )}
    </div>
  );
}

/** A value that has been given is no longer open, but its field must stay. */
export function OpenValues({ summary }: { summary?: ScriptSummary }) {
  const { defines } = reading.value;
  const open = summary?.openValues ?? [];
  const names = [...new Set([...Object.keys(defines), ...open.map(({ name }) => name)])].sort();
  const define = (name: string, value: string) => {
    reading.value = { ...reading.value, defines: { ...defines, [name]: value } };
  };
  const assumed = (name: string) => {
    const taken = open.find((value) => value.name === name)?.taken;
    return taken ? `${taken} is assumed` : "needed";
  };
  if (!names.length) return null;
  return (
    <details open>
      <summary>Values that the code leaves open</summary>
      <div class="field-grid">
        {names.map((name) => (
          <TextField
            key={name}
            label={name}
            placeholder={assumed(name)}
            value={Object.hasOwn(defines, name) ? (defines[name] ?? "") : ""}
            onChange={(value) => define(name, value)}
          />
        ))}
      </div>
    </details>
  );
}

export function CaptureFields() {
  const bind = bindReading();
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

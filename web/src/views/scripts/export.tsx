import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import type { ScriptFormat } from "../../api/messages";
import { useQuery } from "../../parts/calls";
import { Button, Select, TextField } from "../../parts/fields";
import { download } from "../../parts/files";
import { Findings } from "../../parts/findings";
import { Card, Code } from "../../parts/layout";
import { Loaded } from "../../parts/states";
import { useValidity } from "../../parts/validity";
import { hex, textOf } from "../../words";
import { scriptFields, scriptInputs } from "./draft";

const MOST_SHOWN_BYTES = 20_000;

export const exportChoices = (formats: ScriptFormat[]) =>
  formats.filter(({ canExport }) => canExport).map(({ name }): [string, string] => [name, name]);

function excerpt(output: Uint8Array) {
  const start = output.subarray(0, MOST_SHOWN_BYTES);
  const text = start.includes(0) ? hex(start).replace(/.{48}/g, "$&\n") : textOf(start);
  return output.length > start.length ? `${text}\n… The download has the rest.` : text;
}

export function Export({ formats }: { formats: ScriptFormat[] }) {
  const [to, setTo] = useState("");
  const [name, setName] = useState("panel");
  const format = formats.find((candidate) => candidate.name === to);
  const convert = async () => {
    const { script, ...how } = scriptFields();
    return to && script.length
      ? api.scripts.convertScript({ source: script, ...how, to, name })
      : undefined;
  };
  const converted = useQuery(convert, [...scriptInputs(), to, name], 300);
  const { problem } = useValidity();
  const output = converted.loading || problem ? undefined : converted.value?.output;
  return (
    <Card title="Export">
      <div class="row">
        <Select label="Export as" choices={exportChoices(formats)} value={to} onChange={setTo} />
        <TextField label="Name in the code" value={name} onChange={setName} />
        <Button
          disabled={!output}
          onClick={() =>
            output && download(`${name.trim() || "panel"}${format?.extension}`, output)
          }
        >
          Download
        </Button>
      </div>
      {format && <p class="muted">{format.description}</p>}
      {format && !problem && (
        <Loaded query={converted}>
          {(value) =>
            value && (
              <>
                <Findings findings={value.findings} />
                <Code text={excerpt(value.output)} />
              </>
            )
          }
        </Loaded>
      )}
    </Card>
  );
}

import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import type { RegisterDifference, RegisterOutcome } from "../../api/messages";
import { useQuery } from "../../parts/calls";
import { Button } from "../../parts/fields";
import { DropZone, FilePicker, type UserFile } from "../../parts/files";
import { Findings } from "../../parts/findings";
import { Card, Table } from "../../parts/layout";
import { Loaded } from "../../parts/states";
import { hex } from "../../words";
import { draft, scriptFields, scriptInputs } from "./draft";
import type { Target } from "./workbench";

type Source = Partial<ReturnType<typeof scriptFields>>;

function describe(outcome?: RegisterOutcome) {
  if (!outcome?.written) return "not written";
  return `${hex(outcome.value) || "sent"} (line ${outcome.line})`;
}

function Differences({ differences }: { differences: RegisterDifference[] }) {
  if (!differences.length) return <p class="done">Both leave the registers the same.</p>;
  return (
    <Table label="Differences" columns={["Register", "The other", "This one", "Fields"]}>
      {differences.map((difference) => (
        <tr key={`${difference.page} ${difference.address} ${difference.chipSelect}`}>
          <th scope="row">
            {difference.register} <span class="figure muted">{hex(difference.address)}</span>
          </th>
          <td class="figure">{describe(difference.before)}</td>
          <td class="figure">{describe(difference.after)}</td>
          <td class="about">
            {difference.fields.map(({ before, after }) => (
              <div key={after?.name}>{`${after?.name}: ${before?.text} → ${after?.text}`}</div>
            ))}
          </td>
        </tr>
      ))}
    </Table>
  );
}

export function Compare({ target }: { target: Target }) {
  const [other, setOther] = useState<{ name: string; source: Source }>();
  const diff = useQuery(
    async () =>
      other &&
      api.scripts.diffScripts({
        ...target,
        before: other.source,
        after: scriptFields(),
      }),
    [other, ...scriptInputs(), JSON.stringify(target)],
    300,
  );
  const hold = () => setOther({ name: "the script as it was", source: scriptFields() });
  const open = ({ name, bytes }: UserFile) => setOther({ name, source: { script: bytes } });
  const tools = (
    <>
      <Button disabled={!draft.value.text} onClick={hold}>
        Hold this version
      </Button>
      <FilePicker label="Choose the other file" onFile={open} />
    </>
  );
  return (
    <DropZone onFile={open}>
      <Card title="Compare" tools={tools}>
        <p class="muted">
          {other
            ? `Against ${other.name}.`
            : "Two scripts in any formats, by their effect on the registers."}
        </p>
        {other && (
          <Loaded query={diff}>
            {(value) =>
              value && (
                <>
                  <Differences differences={value.differences} />
                  <Findings findings={value.findings} />
                </>
              )
            }
          </Loaded>
        )}
      </Card>
    </DropZone>
  );
}

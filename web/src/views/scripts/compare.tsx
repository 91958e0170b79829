import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import type { DelayDifference, RegisterDifference, RegisterOutcome } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { Button } from "../../parts/fields";
import { FilesDropZone, FilesPicker, type PickedFile } from "../../parts/files";
import { Findings } from "../../parts/findings";
import { Card, Table } from "../../parts/layout";
import { Loaded, Outcome } from "../../parts/states";
import { duration, hex } from "../../words";
import { draft, isBlank, scriptFields, scriptInputs } from "./draft";
import { SequenceField } from "./reading";
import { decode, filesFor, mainOf, readSources } from "./sources";
import type { Target } from "./workbench";

type Source = Partial<ReturnType<typeof scriptFields>>;

function describe(outcome?: RegisterOutcome) {
  if (!outcome?.written) return "not written";
  return `${hex(outcome.value) || "sent"} (line ${outcome.line})`;
}

const Page = ({ page }: { page: number }) =>
  page >= 0 ? <span class="muted">{` on page ${page}`}</span> : null;

function Delays({ delays }: { delays: DelayDifference[] }) {
  const describeWait = (us: bigint, line: number) =>
    `${us ? duration(us) : "none"}${line ? ` (line ${line})` : ""}`;
  if (!delays.length) return null;
  return (
    <Table label="Changed delays" columns={["Delay after", "The other", "This one"]}>
      {delays.map((delay, index) => (
        <tr key={index}>
          <th scope="row">
            <span class="figure">{delay.step}</span>
            <Page page={delay.page} />
          </th>
          <td class="figure">{describeWait(delay.beforeUs, delay.beforeLine)}</td>
          <td class="figure">{describeWait(delay.afterUs, delay.afterLine)}</td>
        </tr>
      ))}
    </Table>
  );
}

function Differences({ differences }: { differences: RegisterDifference[] }) {
  if (!differences.length) return <p class="done">Both leave the registers the same.</p>;
  return (
    <Table label="Differences" columns={["Register", "The other", "This one", "Fields"]}>
      {differences.map((difference) => (
        <tr key={`${difference.page} ${difference.address} ${difference.chipSelect}`}>
          <th scope="row">
            {difference.register} <span class="figure muted">{hex(difference.address)}</span>
            <Page page={difference.page} />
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
  const opening = useAction();
  const open = (picked: PickedFile[]) =>
    opening.run(async () => {
      const files = await readSources(picked);
      const main = mainOf(files);
      const headers = filesFor(
        decode(main.bytes) ?? "",
        files.filter((file) => file !== main),
      );
      setOther({
        name: main.name,
        source: { script: main.bytes, code: { files: headers, defines: [] } },
      });
    });
  const read = useQuery(async () => {
    const { script, ...how } = other?.source ?? {};
    return script && api.scripts.convertScript({ source: script, ...how });
  }, [other]);
  const tools = (
    <>
      <Button disabled={isBlank(draft.value)} onClick={hold}>
        Hold this version
      </Button>
      <FilesPicker label="Choose the other file" onFiles={open} />
    </>
  );
  return (
    <FilesDropZone onFiles={open}>
      <Card title="Compare" tools={tools}>
        <p class="muted">
          {other
            ? `Against ${other.name}.`
            : "Two scripts in any formats, by their effect on the registers and by their delays."}
        </p>
        <Outcome action={opening} />
        {other && (
          <div class="row">
            <SequenceField
              label="Sequence of the other"
              summary={read.value?.summary}
              value={other.source.sequence ?? ""}
              onChange={(sequence) => setOther({ ...other, source: { ...other.source, sequence } })}
            />
          </div>
        )}
        {other && (
          <Loaded query={diff}>
            {(value) =>
              value && (
                <>
                  <Differences differences={value.differences} />
                  <Delays delays={value.delays} />
                  <Findings findings={value.findings} />
                </>
              )
            }
          </Loaded>
        )}
      </Card>
    </FilesDropZone>
  );
}

import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import { connection, connectionSerial } from "../../api/live";
import type { TraceRecord, TraceStep } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { useResult } from "../../parts/drafts";
import { Button, Check, Select } from "../../parts/fields";
import { download } from "../../parts/files";
import { Card, Table } from "../../parts/layout";
import { Empty, Loaded, Outcome } from "../../parts/states";
import { counted, duration, hex, timeOfDay } from "../../words";
import { type PanelProps, workSerial } from "../panel/summary";
import { exportChoices } from "../scripts/export";
import { Diagram } from "./diagram";

/** The records of one call, joined. */
interface Operation {
  first: TraceRecord;
  last: TraceRecord;
  steps: TraceStep[];
  stepCount: number;
}

const MOST_RECORDS = 200;
const MOST_ROWS = 500;

function operationsOf(records: TraceRecord[]): Operation[] {
  const operations: Operation[] = [];
  for (const record of records) {
    const previous = operations.at(-1);
    if (previous && previous.first.operationId === record.operationId) {
      previous.last = record;
      previous.steps.push(...record.steps);
      previous.stepCount += record.stepCount;
    } else {
      operations.push({
        first: record,
        last: record,
        steps: [...record.steps],
        stepCount: record.stepCount,
      });
    }
  }
  return operations.reverse();
}

function Steps({ operation }: { operation: Operation }) {
  const steps = operation.steps.slice(0, MOST_ROWS);
  return (
    <>
      <Table label="Steps" columns={["At", "Step", "Reply", "Meaning"]}>
        {steps.map(({ annotation, startedUs, reply }, index) => (
          <tr key={index}>
            <td class="figure muted">{duration(startedUs - operation.first.startedUs)}</td>
            <td class="figure wraps">{annotation?.text}</td>
            <td class="figure wraps">
              {hex(reply.subarray(0, 16))}
              {reply.length > 16 && " …"}
            </td>
            <td class="about">
              <strong>{annotation?.register}</strong>{" "}
              {annotation?.fields.map(({ name, text }) => `${name} ${text}`).join(", ") ||
                annotation?.description}
            </td>
          </tr>
        ))}
      </Table>
      {operation.stepCount > steps.length && (
        <p class="muted">
          The download has {counted(operation.stepCount - steps.length, "more step")}.
        </p>
      )}
    </>
  );
}

function Download(props: { panel: string; operationId?: bigint; includeBackground: boolean }) {
  const formats = useQuery(() => api.scripts.listFormats({}), []).value?.formats ?? [];
  const [to, setTo] = useState("vcd");
  const action = useAction();
  const save = async (operationId?: bigint) => {
    const file = await action.run(() => api.trace.exportTrace({ ...props, operationId, to }));
    if (file) download(`${props.panel}-trace${file.extension}`, file.output);
  };
  return (
    <Card title="Download">
      <div class="row">
        <Select
          label="As"
          choices={[["vcd", "vcd, for PulseView"], ...exportChoices(formats)]}
          value={to}
          onChange={setTo}
        />
        <Button disabled={!props.operationId} onClick={() => save(props.operationId)}>
          This operation
        </Button>
        <Button onClick={() => save(0n)}>Whole trace</Button>
      </div>
      <Outcome action={action} />
    </Card>
  );
}

function Operations(props: {
  operations: Operation[];
  shown: Operation;
  onPick(operation: Operation): void;
}) {
  return (
    <ul class="list picks scroller">
      {props.operations.map((operation) => {
        const { first, last } = operation;
        return (
          <li key={first.sequence}>
            <button
              type="button"
              aria-pressed={first.sequence === props.shown.first.sequence}
              onClick={() => props.onPick(operation)}
            >
              <strong>{first.operation}</strong>
              {last.failure && <span class="badge error">Failed</span>}
              <small>
                {timeOfDay(first.unixUs)} · {counted(operation.stepCount, "step")} ·{" "}
                {duration(last.finishedUs - first.startedUs)}
              </small>
            </button>
          </li>
        );
      })}
    </ul>
  );
}

async function readNewest(panel: string, includeBackground: boolean) {
  const serial = connectionSerial.peek();
  const request = { panel, includeBackground };
  const { records, missed } = await api.trace.readTrace({
    ...request,
    newest: true,
    limit: MOST_RECORDS,
  });
  const first = records[0]?.sequence ?? 0n;
  const [oldest] = first > 1n ? (await api.trace.readTrace({ ...request, limit: 1 })).records : [];
  return { serial, records, hasOlder: !!oldest && oldest.sequence < first, hasLost: missed > 0n };
}

export function Trace({ panel }: PanelProps) {
  const [includeBackground, setIncludeBackground] = useState(false);
  const [held, setHeld] = useResult<Operation>([connectionSerial.value]);
  // The shared event stream says when there is more, so a tab needs no stream of its own.
  const trace = useQuery(
    () => readNewest(panel.id, includeBackground),
    [
      workSerial(panel),
      includeBackground && panel.temperature,
      includeBackground,
      panel.pictureSerial,
    ],
  );
  // A server that has restarted gives the same ids to other operations.
  const isCurrent =
    connection.value === "connected" && trace.value?.serial === connectionSerial.value;
  const view = (operations: Operation[]) => {
    const shown = held ?? operations[0];
    if (!shown)
      return (
        <Empty title="No traffic yet">Power the panel on, and its bus traffic appears here.</Empty>
      );
    return (
      <div class="columns reversed">
        <div class="stack">
          <Card title="Operations">
            <div class="row">
              <Check
                label="Follow the newest"
                value={!held}
                onChange={(isOn) => setHeld(isOn ? undefined : shown)}
              />
              <Check
                label="The server's own polls"
                value={includeBackground}
                onChange={setIncludeBackground}
              />
            </div>
            <Operations operations={operations} shown={shown} onPick={setHeld} />
            {trace.value?.hasOlder && (
              <p class="muted">
                {`The list has only the newest ${counted(operations.length, "operation")}. “Whole trace” downloads the older ones too.`}
              </p>
            )}
            {trace.value?.hasLost && (
              <p class="muted">The server no longer keeps the oldest operations.</p>
            )}
          </Card>
          <Download
            panel={panel.id}
            operationId={isCurrent ? shown.first.operationId : undefined}
            includeBackground={includeBackground}
          />
        </div>
        <div class="stack">
          {shown.last.failure && <p class="banner">{shown.last.failure}</p>}
          <Diagram key={shown.first.sequence} steps={shown.steps} />
          <Card title={`${shown.first.operation}, decoded`}>
            <Steps operation={shown} />
          </Card>
        </div>
      </div>
    );
  };
  return <Loaded query={trace}>{({ records }) => view(operationsOf(records))}</Loaded>;
}

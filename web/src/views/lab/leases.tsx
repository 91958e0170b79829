import { useEffect } from "preact/hooks";
import { api } from "../../api/clients";
import { acquireLease, holdsLease, LEASE_S, releaseLease } from "../../api/leases";
import { isAdmin, panels } from "../../api/live";
import { useAction, useQuery } from "../../parts/calls";
import { Button } from "../../parts/fields";
import { Card, Table } from "../../parts/layout";
import { Empty, Outcome } from "../../parts/states";
import { href } from "../../route";
import { holderOf, type PanelProps } from "../panel/summary";

const LONGEST_WAIT_S = 86_400;
const QUEUE_POLL_MS = 2000;

function LeaseRow({ panel }: PanelProps) {
  const taking = useAction();
  const ending = useAction();
  const queue = useQuery(
    () => api.leases.getLease({ panel: panel.id }),
    [panel.holder?.untilUnixUs, taking.busy],
    100,
  );
  // No event tells of a change in the queue.
  useEffect(() => {
    const timer = panel.holder && setInterval(queue.reload, QUEUE_POLL_MS);
    return () => clearInterval(timer);
  }, [!panel.holder]);
  const isOthers = panel.holder && !holdsLease(panel);
  const take = () =>
    taking.run((signal) => acquireLease(panel.id, isOthers ? LONGEST_WAIT_S : 0, signal));
  const breakLease = () =>
    confirm(`Power ${panel.id} down and end the lease of ${panel.holder?.name}?`) &&
    ending.run(() =>
      api.leases.breakLease({ panel: panel.id, sinceUnixUs: panel.holder?.sinceUnixUs }),
    );
  return (
    <tr>
      <th scope="row">
        <a href={href("panels", panel.id)}>{panel.id}</a>
      </th>
      <td>{holderOf(panel)}</td>
      <td>{queue.value?.waiting.join(", ")}</td>
      <td class="about">
        <div class="row">
          {holdsLease(panel) && (
            <Button onClick={() => ending.run(() => releaseLease(panel.id))}>Release</Button>
          )}
          {taking.busy && <Button onClick={taking.abort}>Stop waiting</Button>}
          {!taking.busy && !holdsLease(panel) && (
            <Button onClick={take}>{isOthers ? "Wait my turn" : "Lease"}</Button>
          )}
          {isOthers && isAdmin.value && (
            <Button tone="danger" onClick={breakLease}>
              Break
            </Button>
          )}
        </div>
        <Outcome action={taking} />
        <Outcome action={ending} />
      </td>
    </tr>
  );
}

export function Leases() {
  return (
    <Card title="Leases">
      <p class="muted">
        While you hold a lease, others can watch the panel but not drive it. It lapses{" "}
        {LEASE_S / 60} minutes after you close the last tab, and the panel is then powered down.
      </p>
      {panels.value.length === 0 && <Empty title="This server has no panels" />}
      <Table label="Leases" columns={["Panel", "Holder", "Waiting", ""]}>
        {panels.value.map((panel) => (
          <LeaseRow key={panel.id} panel={panel} />
        ))}
      </Table>
    </Card>
  );
}

import { useEffect } from "preact/hooks";
import { api } from "../../api/clients";
import {
  acquireLease,
  dismissNotice,
  holdsLease,
  isWaitingFor,
  LEASE_S,
  notices,
  releaseLease,
  stopWaiting,
  waitForLease,
} from "../../api/leases";
import { isAdmin, panels } from "../../api/live";
import { useAction, useQuery } from "../../parts/calls";
import { Button } from "../../parts/fields";
import { Card, Table } from "../../parts/layout";
import { Empty, Outcome } from "../../parts/states";
import { href } from "../../route";
import { holderOf, type PanelProps } from "../panel/summary";

const QUEUE_POLL_MS = 2000;

function LeaseRow({ panel }: PanelProps) {
  const action = useAction();
  const isWaiting = isWaitingFor(panel.id);
  const queue = useQuery(
    () => api.leases.getLease({ panel: panel.id }),
    [panel.holder?.untilUnixUs, isWaiting],
    100,
  );
  // No event tells of a change in the queue.
  useEffect(() => {
    const timer = panel.holder && setInterval(queue.reload, QUEUE_POLL_MS);
    return () => clearInterval(timer);
  }, [!panel.holder]);
  const isOthers = panel.holder && !holdsLease(panel);
  const take = () => (isOthers ? waitForLease(panel.id) : action.run(() => acquireLease(panel.id)));
  const breakLease = () => {
    const { name, sinceUnixUs } = panel.holder ?? {};
    const question = `Power ${panel.id} down and end the lease of ${name}? Tell them why:`;
    const reason = prompt(question)?.trim();
    if (reason === undefined) return undefined;
    return action.run(() => api.leases.breakLease({ panel: panel.id, sinceUnixUs, reason }));
  };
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
            <Button onClick={() => action.run(() => releaseLease(panel.id))}>Release</Button>
          )}
          {isWaiting && <Button onClick={() => stopWaiting(panel.id)}>Stop waiting</Button>}
          {!isWaiting && !holdsLease(panel) && (
            <Button onClick={take}>{isOthers ? "Wait my turn" : "Lease"}</Button>
          )}
          {isOthers && isAdmin.value && (
            <Button tone="danger" onClick={breakLease}>
              Break
            </Button>
          )}
        </div>
        <Outcome action={action} />
      </td>
    </tr>
  );
}

export const LeaseNotices = () => (
  <>
    {Object.entries(notices.value).map(([panel, { title, text }]) => (
      <div key={panel} class="banner row spread" role="alert">
        <p>
          <strong>{title}</strong> {text.charAt(0).toUpperCase() + text.slice(1)}
        </p>
        <Button onClick={() => dismissNotice(panel)}>Dismiss</Button>
      </div>
    ))}
  </>
);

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

import { api } from "../../api/clients";
import { panels } from "../../api/live";
import type { AuditEntry } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { useResult } from "../../parts/drafts";
import { Button, named, Select, TextField } from "../../parts/fields";
import { download } from "../../parts/files";
import { Card, Table } from "../../parts/layout";
import { Empty, Loaded, Outcome } from "../../parts/states";
import { parameter } from "../../route";
import { dateAndTime } from "../../words";

const PAGE_SIZE = 100;
const MOST_ENTRIES = 10_000;

function Entries({ entries }: { entries: AuditEntry[] }) {
  if (!entries.length)
    return (
      <Empty title="No entries">Whatever changes something, or is refused, is listed here.</Empty>
    );
  return (
    <Table label="Audit log" columns={["When", "Who", "What", "Panel", "Detail", "Outcome"]}>
      {entries.map((entry) => (
        <tr key={entry.id}>
          <td class="figure">{dateAndTime(entry.unixUs)}</td>
          <td title={entry.address}>{entry.caller}</td>
          <td>{entry.count > 1 ? `${entry.action} ×${entry.count}` : entry.action}</td>
          <td>{entry.panel}</td>
          <td class="about">{entry.detail}</td>
          <td>
            <span class={`badge ${entry.outcome === "ok" ? "good" : "error"}`}>
              {entry.outcome}
            </span>
          </td>
        </tr>
      ))}
    </Table>
  );
}

export function Audit() {
  const [panel, setPanel] = parameter("panel");
  const [caller, setCaller] = parameter("caller");
  const [beforeId = 0n, setBeforeId] = useResult<bigint>([panel, caller]);
  const action = useAction();
  const page = useQuery(
    () => api.history.listAuditEntries({ panel, caller, beforeId, limit: PAGE_SIZE }),
    [panel, caller, beforeId],
    150,
  );
  const oldest = page.value?.entries[PAGE_SIZE - 1];
  const save = async () => {
    const file = await action.run(() =>
      api.history.listAuditEntries({ panel, caller, limit: MOST_ENTRIES, asCsv: true }),
    );
    if (file) download("audit.csv", file.csv);
  };
  const newest = () => (beforeId ? setBeforeId(0n) : page.reload());
  return (
    <Card title="Audit log" tools={<Button onClick={save}>Download CSV</Button>}>
      <div class="row">
        <Select
          label="Panel"
          choices={[["", "All"], ...named(panels.value.map(({ id }) => id))]}
          value={panel}
          onChange={setPanel}
        />
        <TextField type="search" label="Caller" value={caller} onChange={setCaller} />
        <Button onClick={newest}>Newest</Button>
        <Button disabled={!oldest} onClick={() => setBeforeId(oldest?.id ?? 0n)}>
          Older
        </Button>
      </div>
      <Outcome action={action} />
      <Loaded query={page}>{({ entries }) => <Entries entries={entries} />}</Loaded>
    </Card>
  );
}

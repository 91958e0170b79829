import { connection, panels } from "../api/live";
import type { Panel } from "../api/messages";
import { Facts } from "../parts/layout";
import { Picture, useSnapshot } from "../parts/picture";
import { Empty } from "../parts/states";
import { href } from "../route";
import {
  Activity,
  FindingsBadge,
  holderOf,
  KindBadge,
  PowerBadge,
  provenance,
  temperatureOf,
} from "./panel/summary";

function PanelCard({ panel }: { panel: Panel }) {
  const snapshot = useSnapshot(panel);
  const { bridge } = panel;
  return (
    <article class="card panel-card" aria-label={panel.id}>
      <header>
        <h2>
          <a href={href("panels", panel.id)}>{panel.id}</a>
        </h2>
        <div class="row">
          <KindBadge panel={panel} />
          <PowerBadge panel={panel} />
        </div>
      </header>
      <figure>
        <div class="glass">
          <Picture png={snapshot.value?.png} label={`The picture on ${panel.id}`} />
        </div>
        <figcaption>{provenance(panel)}</figcaption>
      </figure>
      <Facts
        facts={[
          ["Chip", `${panel.chip.toUpperCase()}, ${panel.width}×${panel.height}`],
          ["Profile", panel.profile || "None"],
          ["Temperature", temperatureOf(panel)],
          ["Bridge", `${bridge?.name}${bridge?.connected ? "" : ", not connected"}`],
          ["Lease", holderOf(panel)],
          ["Findings", <FindingsBadge key="findings" panel={panel} />],
          ["Doing", <Activity key="activity" panel={panel} />],
        ]}
      />
    </article>
  );
}

export function Overview() {
  return (
    <>
      <header class="page-heading">
        <h1>Panels</h1>
        <a class="button" href={href("add-panel")}>
          Add a panel
        </a>
      </header>
      {panels.value.length === 0 && connection.value === "connected" && (
        <Empty title="This server has no panels">
          <a href={href("add-panel")}>Add your first one</a>. It can be virtual, which needs no
          hardware. <a href={href("scripts")}>Checking a script</a> needs no panel.
        </Empty>
      )}
      <div class="panel-grid">
        {panels.value.map((panel) => (
          <PanelCard key={panel.id} panel={panel} />
        ))}
      </div>
    </>
  );
}

import { useEffect } from "preact/hooks";
import { caller, connection } from "./api/live";
import { Role } from "./api/messages";
import { Button } from "./parts/fields";
import { Tabs } from "./parts/layout";
import { Empty, Loading } from "./parts/states";
import { href, path } from "./route";
import { switchTheme, theme } from "./theme";
import { LeaseNotices } from "./views/lab/leases";
import { LabPage } from "./views/lab/page";
import { SignIn } from "./views/lab/sign-in";
import { Overview } from "./views/overview";
import { PanelPage } from "./views/panel/page";
import { AddPanel } from "./views/profiles/add-panel";
import { ScriptsPage } from "./views/scripts/page";
import { nameOf, sentence } from "./words";

function View() {
  const [section = "", first = "", second = ""] = path.value;
  if (connection.value === "connecting") return <Loading />;
  if (connection.value === "refused") {
    return (
      <div class="narrow">
        <h1>This server needs a token</h1>
        <SignIn />
      </div>
    );
  }
  if (section === "") return <Overview />;
  if (section === "panels") return <PanelPage key={first} id={first} tab={second} />;
  if (section === "add-panel") return <AddPanel />;
  if (section === "scripts") return <ScriptsPage />;
  if (section === "lab") return <LabPage tab={first || "leases"} />;
  return (
    <Empty title="There is no such page">
      <a href={href()}>Go to the panels</a>
    </Empty>
  );
}

function TopBar() {
  const [section = ""] = path.value;
  const tabs: [string, string][] = [
    ["", "Panels"],
    ["scripts", "Scripts"],
    ["lab", "Lab"],
  ];
  return (
    <header class="top-bar">
      <a class="brand" href={href()}>
        Panelbench
      </a>
      <Tabs
        label="Sections"
        base={[]}
        tabs={tabs}
        current={section.includes("panel") ? "" : section}
      />
      {caller.value?.hasToken && (
        <a class="caller" href={href("lab", "sign-in")}>
          {caller.value.name} · {nameOf(Role, caller.value.role)}
        </a>
      )}
      <Button onClick={switchTheme}>{theme.value === "dark" ? "Light" : "Dark"}</Button>
    </header>
  );
}

export function App() {
  const parts = path.value;
  useEffect(() => {
    const names = parts[0] === "panels" ? parts.slice(1) : parts.map(sentence);
    document.title = [...names, "Panelbench"].join(" · ");
  }, [parts]);
  const isOffline = connection.value === "disconnected";
  return (
    <>
      <TopBar />
      <main class={isOffline ? "stale" : undefined}>
        {isOffline && (
          <p class="banner" role="alert">
            <strong>Disconnected.</strong> What you see may be out of date. Trying again…
          </p>
        )}
        <LeaseNotices />
        <View />
      </main>
    </>
  );
}

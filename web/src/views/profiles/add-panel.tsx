import { api } from "../../api/clients";
import { caller, isAdmin, panels } from "../../api/live";
import type { Profile } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { useDraft } from "../../parts/drafts";
import { Button, Form, Select, TextField } from "../../parts/fields";
import { Card } from "../../parts/layout";
import { Empty, Loaded, Outcome } from "../../parts/states";
import { href, parameter } from "../../route";
import { ProfilePicker } from "./picker";
import { type Edits, SettingsForm, settingsOf } from "./settings-form";

function freeId(wanted: string) {
  const isTaken = (id: string) => panels.value.some((panel) => panel.id === id);
  let id = wanted;
  for (let number = 2; isTaken(id); number++) id = `${wanted}-${number}`;
  return id;
}

function NewPanel({ profile }: { profile: Profile }) {
  const [typedId, setId] = useDraft<string | undefined>("new panel id", undefined);
  const [bridge, setBridge] = useDraft("new panel bridge", "virtual");
  const [edits, setEdits] = useDraft<Edits>(`new panel settings ${profile.name}`, {});
  const id = typedId ?? freeId(profile.name);
  const found = useQuery(() => api.panels.listBridges({}), [panels.value.length]);
  const picos = found.value?.bridges ?? [];
  const choices: [string, string][] = [
    ["virtual", "Virtual: a model of the chip"],
    ...picos.filter(({ panel }) => !panel).map(({ name }): [string, string] => [name, name]),
  ];
  const action = useAction([id, bridge, edits]);
  const add = async () => {
    const settings = settingsOf({ ...edits, bridge }).filter(({ value }) => value);
    const request = { id, profile: profile.name, settings };
    if (!(await action.submit(() => api.panels.addPanel(request)))) return;
    setId(undefined);
    setBridge("virtual");
    setEdits({});
    location.hash = href("panels", id);
  };
  const tools = <Button onClick={found.reload}>Look for Picos again</Button>;
  return (
    <div class="stack">
      <Card title={`A new panel with ${profile.name}`} tools={tools}>
        <Form onSubmit={add}>
          <TextField label="Panel id" required value={id} onChange={setId} />
          <Select label="Bridge" choices={choices} value={bridge} onChange={setBridge} />
          <Button tone="primary" disabled={!choices.some(([name]) => name === bridge)}>
            Add the panel
          </Button>
        </Form>
        <Loaded query={found}>
          {() => (
            <p class="muted">
              {picos.length === 0 && "No Pico with the bridge's firmware is plugged in. "}
              {picos.map(({ name, panel }) => panel && `${name} drives ${panel}. `)}
              The panel starts powered off, and is still there after a restart.
            </p>
          )}
        </Loaded>
        <Outcome action={action} />
      </Card>
      <Card title="Its own settings">
        <p class="muted">
          Change only what is special about this panel. It keeps these values under any profile.
        </p>
        <SettingsForm profile={profile} edits={edits} onChange={setEdits} clearsToProfile />
      </Card>
    </div>
  );
}

export function AddPanel() {
  const list = useQuery(() => api.profiles.listProfiles({}), []);
  const [name, choose] = parameter("profile");
  const chosen = useQuery(
    async () => (name ? (await api.profiles.getProfile({ name })).profile : undefined),
    [name],
  );
  return (
    <>
      <header class="page-heading">
        <h1>Add a panel</h1>
      </header>
      {caller.value && !isAdmin.value && (
        <p class="banner">
          <strong>Only an admin can add a panel.</strong>{" "}
          <a href={href("lab", "sign-in")}>Sign in</a> with an admin's token.
        </p>
      )}
      <div class="columns reversed">
        <Card title="Profile">
          <Loaded query={list}>
            {({ profiles }) => (
              <ProfilePicker profiles={profiles} chosen={name} onChoose={choose} />
            )}
          </Loaded>
        </Card>
        {name ? (
          <Loaded query={chosen}>
            {(profile) => profile?.name === name && <NewPanel key={name} profile={profile} />}
          </Loaded>
        ) : (
          <Empty title="Choose a profile">
            Take the one that is nearest to your glass. You can change its settings next.
          </Empty>
        )}
      </div>
    </>
  );
}

import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import { panels } from "../../api/live";
import { type Finding, type Profile, SettingType } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { useResult } from "../../parts/drafts";
import { Editor } from "../../parts/editor";
import { Button, Form, named, Select, TextField } from "../../parts/fields";
import { download, FilePicker, type UserFile } from "../../parts/files";
import { Findings } from "../../parts/findings";
import { Card, Table } from "../../parts/layout";
import { Loaded, Outcome } from "../../parts/states";
import { parameter } from "../../route";
import { figure, textOf, utf8 } from "../../words";

function Keys({ chip }: { chip: string }) {
  const chips = useQuery(() => api.profiles.listChips({}), []).value?.chips;
  const settings = chips?.find(({ name }) => name === chip)?.settings ?? [];
  return (
    <Card title={`Keys for the ${chip.toUpperCase()}`}>
      <Table label="Keys" columns={["Key", "Takes", "Default", "What it does"]}>
        {settings.map(({ key, type, choices, min, max, defaultValue, description }) => (
          <tr key={key}>
            <th scope="row" class="figure">
              {key}
            </th>
            <td>
              {type === SettingType.SWITCH ? "yes, no" : choices.join(", ")}
              {max > min && `${figure(min)} to ${figure(max)}`}
            </td>
            <td class="wraps">{defaultValue}</td>
            <td class="about">{description}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}

function ProfileEditor({
  profile,
  onChange,
}: {
  profile: Profile;
  onChange(name: string, findings?: Finding[]): void;
}) {
  const { name, builtin } = profile;
  const [version, setVersion] = useState(profile.version);
  const [edited, setText] = useResult<string>([version]);
  const [newName, setNewName] = useState(builtin ? `my-${name}` : name);
  const [panel, setPanel] = useState("");
  const action = useAction([version, edited, panel]);
  const exported = useQuery(() => api.profiles.exportProfile({ name, version }), [version]);
  const stored = exported.value && textOf(exported.value.file);
  const text = edited ?? stored ?? "";

  const save = async () => {
    const file = utf8(text);
    const saved = await action.run(() => api.profiles.importProfile({ file, name: newName }));
    if (saved) onChange(newName, saved.findings);
  };
  const remove = async () => {
    if (!confirm(`Delete “${name}” with all its versions?`)) return;
    if (await action.run(() => api.profiles.deleteProfile({ name }))) onChange("");
  };
  const apply = () =>
    action.run(
      () => api.profiles.applyProfile({ panel, name, version }),
      `${panel} is off, and has this profile.`,
    );
  const versions = Array.from({ length: profile.version }, (_, index): [number, string] => [
    index + 1,
    `Version ${index + 1}`,
  ]);
  const tools = (
    <>
      {versions.length > 1 && (
        <Select
          unlabelled
          label="Version"
          choices={versions}
          value={version}
          onChange={setVersion}
        />
      )}
      <Button onClick={() => download(`${name}.ini`, utf8(text))}>Download</Button>
      {!builtin && <Button onClick={remove}>Delete</Button>}
    </>
  );
  return (
    <Card title={name} tools={tools}>
      <Loaded query={exported}>
        {() => <Editor label="Profile" text={text} onChange={setText} />}
      </Loaded>
      <div class="row spread">
        <Form onSubmit={save}>
          <TextField label="Save as" required value={newName} onChange={setNewName} />
          <Button tone="primary">Save</Button>
        </Form>
        <Form onSubmit={apply}>
          <Select
            label="Give to panel"
            choices={named(panels.value.map(({ id }) => id))}
            value={panel}
            onChange={setPanel}
          />
          <Button disabled={!panel || exported.loading || text !== stored}>Apply</Button>
        </Form>
      </div>
      <Outcome action={action} />
    </Card>
  );
}

export function Profiles() {
  const list = useQuery(() => api.profiles.listProfiles({}), []);
  const [name, choose] = parameter("name");
  const action = useAction();
  const profiles = list.value?.profiles ?? [];
  const chosen = profiles.find((profile) => profile.name === name) ?? profiles[0];
  const [saved, setSaved] = useState({ name: "", findings: [] as Finding[] });
  const changed = (next: string, findings: Finding[] = []) => {
    setSaved({ name: next, findings });
    choose(next);
    list.reload();
  };
  const open = async ({ bytes }: UserFile) => {
    const imported = await action.run(
      () => api.profiles.importProfile({ file: bytes }),
      "Imported.",
    );
    if (imported?.profile) changed(imported.profile.name);
  };
  return (
    <div class="columns reversed">
      <Card title="Profiles" tools={<FilePicker label="Import a file" onFile={open} />}>
        <Outcome action={action} />
        <Loaded query={list}>
          {() => (
            <ul class="list picks">
              {profiles.map((profile) => (
                <li key={profile.name}>
                  <button
                    type="button"
                    aria-pressed={profile === chosen}
                    onClick={() => choose(profile.name)}
                  >
                    <strong>{profile.name}</strong>
                    <small>
                      {profile.chip.toUpperCase()} ·{" "}
                      {profile.builtin
                        ? "built in"
                        : `version ${profile.version} by ${profile.author}`}
                    </small>
                  </button>
                </li>
              ))}
            </ul>
          )}
        </Loaded>
      </Card>
      {chosen && (
        <div class="stack">
          {saved.name === chosen.name && <Findings findings={saved.findings} />}
          <ProfileEditor
            key={`${chosen.name} ${chosen.version}`}
            profile={chosen}
            onChange={changed}
          />
          <Keys chip={chosen.chip} />
        </div>
      )}
    </div>
  );
}

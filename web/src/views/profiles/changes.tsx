// The list of what differs from a panel's profile, and the one action that keeps it.
import { api } from "../../api/clients";
import type { GetPanelChangesResponse, PanelChange } from "../../api/messages";
import { useAction } from "../../parts/calls";
import { Conflict, type Guard, useConflict } from "../../parts/conflict";
import { useResult } from "../../parts/drafts";
import { Button, Form, TextField } from "../../parts/fields";
import { Card, Code, Table } from "../../parts/layout";
import { Outcome } from "../../parts/states";
import { counted } from "../../words";
import type { PanelProps } from "../panel/summary";
import { fetchStoredProfile } from "./picker";
import { restarting } from "./unkept";

function Value({ text }: { text: string }) {
  const lines = text.trim().split("\n");
  if (lines.length === 1) return text ? <code>{text}</code> : <span class="muted">not set</span>;
  return (
    <details>
      <summary>{counted(lines.length, "line")}</summary>
      <Code text={text} />
    </details>
  );
}

const Row = ({ change: { key, value, profileValue, obstacle } }: { change: PanelChange }) => (
  <tr>
    <th scope="row">
      <code>{key}</code>
      {obstacle && <small class="warning">It cannot be kept, because {obstacle}.</small>}
    </th>
    <td class="wraps">
      <Value text={profileValue} />
    </td>
    <td class="wraps">
      <Value text={value} />
    </td>
  </tr>
);

/** The panel's profile as a file, for comparing it with another version. */
const asText = ({ profile, version, changes }: GetPanelChangesResponse) =>
  [
    "# This replaces the other version's settings.",
    `# It is ${version ? `version ${version} of ` : ""}${profile || "the panel's setup"},`,
    "# with these changes:",
    ...changes.map(({ key, value }) =>
      value.includes("\n")
        ? `${key} =\n${value.trimEnd().replace(/^/gm, "    ")}`
        : `${key} = ${value}`,
    ),
  ].join("\n");

export function Changes({ panel, found }: PanelProps & { found: GetPanelChangesResponse }) {
  const { profile, version, temporary, changes } = found;
  const [typedName, setName] = useResult<string>([profile]);
  const name = typedName ?? (version ? profile : `${panel.id}-tuned`);
  const action = useAction();
  const conflict = useConflict(fetchStoredProfile, [name]);
  const keep = ({ baseVersion }: Guard) => {
    const call = api.profiles.keepPanelChanges({ panel: panel.id, name, baseVersion });
    return action.run(
      () => conflict.guarded(name, restarting(panel, call)),
      `Saved in “${name}”, which the panel now starts with.`,
    );
  };
  const keepProfile = () =>
    action.run(async () => {
      const request = { panel: panel.id, name: profile, version, keep: true };
      return restarting(
        panel,
        api.profiles.applyProfile(request).then(() => ({})),
      );
    }, `The panel now starts with “${profile}”.`);
  const discard = () =>
    confirm(`Discard ${counted(changes.length, "change")} to ${panel.id}?`) &&
    action.run(() =>
      restarting(
        panel,
        api.profiles.changePanelSettings({ panel: panel.id, discardChanges: true }),
      ),
    );
  return (
    <Card title="What differs from the profile">
      {temporary && (
        <div class="banner row spread">
          <span>The panel has “{profile}” only until the server restarts.</span>
          {changes.length === 0 && <Button onClick={keepProfile}>Keep this profile</Button>}
        </div>
      )}
      {changes.length === 0 ? (
        <p class="muted">Nothing differs.</p>
      ) : (
        <>
          <Table label="Changes" columns={["Setting", "In the profile", "Now"]}>
            {changes.map((change) => (
              <Row key={change.key} change={change} />
            ))}
          </Table>
          <div class="row spread">
            <Form onSubmit={() => keep({})}>
              <TextField label="Keep in the profile" required value={name} onChange={setName} />
              <Button tone="primary" disabled={changes.every(({ obstacle }) => obstacle)}>
                Keep
              </Button>
            </Form>
            <Button onClick={discard}>Discard</Button>
          </div>
          <p class="muted">
            A restart of the server will lose these. Keep saves a new version of the profile, and
            starts the panel afresh with it.
          </p>
          <Conflict conflict={conflict} mine={asText(found)} onReplace={keep} />
        </>
      )}
      {(changes.length === 0 || action.error) && <Outcome action={action} />}
    </Card>
  );
}

// A panel's Profile view: its changes, its settings, and removing it.
import { api } from "../../api/clients";
import { Capability, type GetPanelChangesResponse } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { useDraft } from "../../parts/drafts";
import { Button } from "../../parts/fields";
import { Card, Facts } from "../../parts/layout";
import { Loaded, Outcome } from "../../parts/states";
import { useValidity } from "../../parts/validity";
import { href } from "../../route";
import { counted } from "../../words";
import { can, type PanelProps } from "../panel/summary";
import { Changes } from "./changes";
import { type Edits, SettingsForm } from "./settings-form";
import { changeSettings, useChanges } from "./unkept";

type Props = PanelProps & { found: GetPanelChangesResponse };

function Settings({ panel, found }: Props) {
  const request = { panel: panel.id };
  const now = useQuery(() => api.profiles.getPanelProfile(request), [panel.settingsSerial]);
  const [edits, setEdits] = useDraft<Edits>(`settings ${panel.id} ${panel.chip}`, {});
  const action = useAction();
  const validity = useValidity();
  const count = Object.keys(edits).length;
  const undo = () => {
    validity.discardTyping();
    setEdits({});
  };
  const apply = async () => {
    if (await action.submit(() => changeSettings(panel, edits))) undo();
  };
  const reason = found.removable
    ? "Only an admin can change it."
    : "The server's configuration file sets it.";
  const tools = (
    <>
      <Button disabled={!count} onClick={undo}>
        Undo the edits
      </Button>
      <Button tone="primary" disabled={!count} onClick={apply}>
        Try on the panel
      </Button>
    </>
  );
  return (
    <Card title="Settings" tools={tools}>
      <p class="muted">
        {count > 0 && `You have edited ${counted(count, "setting")}. `}
        Trying them starts the panel afresh. They are then listed above until you keep them.
      </p>
      <Outcome action={action} />
      <Loaded query={now}>
        {({ profile }) => {
          if (!profile) return null;
          const tuned = found.changes.filter(({ obstacle }) => !obstacle);
          const settings = [...tuned, ...profile.settings].filter(
            ({ key }, index, all) => all.findIndex((other) => other.key === key) === index,
          );
          return (
            <SettingsForm
              profile={{ chip: profile.chip, settings }}
              edits={edits}
              onChange={setEdits}
              fixed={{ keys: found.fixedKeys, reason }}
            />
          );
        }}
      </Loaded>
    </Card>
  );
}

function About({ panel, found: { profile, version, removable, changes } }: Props) {
  const action = useAction();
  const request = { panel: panel.id };
  const canBurn = panel.simulation && can(panel, Capability.BURN_OTP);
  const remove = async () => {
    const losses = [
      changes.length > 0 && "The changes that are not kept will be lost.",
      canBurn && "What is burned into its OTP will be lost.",
    ];
    const question = [`Remove ${panel.id}? Its profile stays.`, ...losses].filter(Boolean);
    if (confirm(question.join(" ")) && (await action.run(() => api.panels.removePanel(request)))) {
      location.hash = href();
    }
  };
  const resetOtp = () =>
    confirm(`Give ${panel.id} a new chip? All that was burned into its OTP will be lost.`) &&
    action.run(
      () => api.profiles.changePanelSettings({ ...request, resetOtp: true }),
      "The panel is off, and has a new chip.",
    );
  return (
    <Card title="This panel">
      <Facts
        facts={[
          ["Profile", `${profile || "None"}${version ? `, version ${version}` : ""}`],
          ["Chip", panel.chip.toUpperCase()],
          ["Bridge", panel.bridge?.name],
        ]}
      />
      <p>
        <a href={href("lab", "profiles")}>Give it another profile</a>
      </p>
      <div class="row">
        {canBurn && <Button onClick={resetOtp}>Reset the OTP</Button>}
        {removable && (
          <Button tone="danger" onClick={remove}>
            Remove the panel
          </Button>
        )}
      </div>
      {!removable && (
        <p class="muted">
          It comes from the demo or the server's configuration file, and can be removed only there.
        </p>
      )}
      <Outcome action={action} />
    </Card>
  );
}

export function PanelProfile({ panel }: PanelProps) {
  return (
    <Loaded query={useChanges()}>
      {(found) => (
        <>
          <div class="columns">
            <Changes panel={panel} found={found} />
            <About panel={panel} found={found} />
          </div>
          <Settings panel={panel} found={found} />
        </>
      )}
    </Loaded>
  );
}

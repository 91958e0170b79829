// What differs between a panel and its profile, for each view in which it can be set.
import { ConnectError } from "@connectrpc/connect";
import { type ComponentChildren, createContext } from "preact";
import { useContext } from "preact/hooks";
import { api } from "../../api/clients";
import { caller } from "../../api/live";
import { type Finding, type GetPanelChangesResponse, type Panel, Power } from "../../api/messages";
import { type Query, useQuery } from "../../parts/calls";
import { href } from "../../route";
import type { PanelProps } from "../panel/summary";
import { type Edits, settingsOf } from "./settings-form";

const Context = createContext<Query<GetPanelChangesResponse>>({ loading: true, reload() {} });

export const useChanges = () => useContext(Context);

export function FollowChanges({ panel, children }: PanelProps & { children: ComponentChildren }) {
  const changes = useQuery(
    () => api.profiles.getPanelChanges({ panel: panel.id }),
    [panel.settingsSerial, caller.value?.role],
  );
  return <Context.Provider value={changes}>{children}</Context.Provider>;
}

/** Makes a call that powers the panel off, and powers it on again if it was on. */
export async function restarting<T extends { findings?: Finding[] }>(
  { id, power }: Panel,
  call: Promise<T>,
) {
  const answer = await call;
  if (power !== Power.ON) return answer;
  const { findings } = await api.panels.powerOn({ panel: id }).catch((reason) => {
    const { rawMessage, code } = ConnectError.from(reason);
    throw new ConnectError(
      `The change was made, but the power-on after it failed: ${rawMessage}`,
      code,
    );
  });
  const known = new Set(answer.findings?.map(({ rule }) => rule));
  const more = findings.filter(({ rule }) => !known.has(rule));
  return { ...answer, findings: [...(answer.findings ?? []), ...more] };
}

export const changeSettings = (panel: Panel, edits: Edits) =>
  restarting(
    panel,
    api.profiles.changePanelSettings({ panel: panel.id, settings: settingsOf(edits) }),
  );

export function ProfileLink({ panel }: PanelProps) {
  const { version, temporary, changes = [] } = useChanges().value ?? {};
  return (
    <>
      <a href={href("panels", panel.id, "profile")}>
        {panel.profile ? `profile ${panel.profile}` : "no profile"}
        {version ? `, version ${version}` : ""}
      </a>{" "}
      {(temporary || changes.length > 0) && <span class="badge warning">Not kept</span>}
    </>
  );
}

export function Unkept({ panel }: PanelProps) {
  const keys = useChanges().value?.changes.map(({ key }) => key) ?? [];
  if (keys.length === 0) return null;
  return (
    <p class="warning">
      A restart of the server will lose: {keys.join(", ")}.{" "}
      <a href={href("panels", panel.id, "profile")}>Review and keep</a>
    </p>
  );
}

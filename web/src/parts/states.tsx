// What a view shows when it is empty, loading or refused, and after an action.

import { Code, type ConnectError } from "@connectrpc/connect";
import type { ComponentChildren } from "preact";
import { api } from "../api/clients";
import { panels } from "../api/live";
import { Power, Severity } from "../api/messages";
import { href, openPanelId } from "../route";
import { counted, duration } from "../words";
import { type Action, findingsOf, type Query, reasonOf, useAction } from "./calls";
import { Button } from "./fields";
import { Findings } from "./findings";
import { useValidity } from "./validity";

export function Empty(props: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <strong>{props.title}</strong>
      {props.children && <p>{props.children}</p>}
    </div>
  );
}

export const Loading = () => (
  <div class="empty loading" role="status">
    Loading…
  </div>
);

const HEADLINES: Partial<Record<Code, string>> = {
  [Code.Canceled]: "Cancelled",
  [Code.InvalidArgument]: "Not accepted",
  [Code.DeadlineExceeded]: "Timed out",
  [Code.NotFound]: "Not found",
  [Code.PermissionDenied]: "Not allowed",
  [Code.ResourceExhausted]: "Over a limit",
  [Code.FailedPrecondition]: "Refused",
  [Code.Unimplemented]: "Not supported",
  [Code.Unavailable]: "Unavailable",
  [Code.Unauthenticated]: "Not signed in",
};

function PowerOnRemedy({ id }: { id: string }) {
  const action = useAction();
  const isOn = panels.value.find((panel) => panel.id === id)?.power === Power.ON;
  if (isOn) return <p class="done">The panel is on now. Try again.</p>;
  return (
    <div>
      <Button onClick={() => action.run(() => api.panels.powerOn({ panel: id }))}>
        Power it on
      </Button>
      <Outcome action={action} />
    </div>
  );
}

function Remedy({ error }: { error: ConnectError }) {
  const reason = reasonOf(error);
  if (reason === "powered-off" && openPanelId.value)
    return <PowerOnRemedy id={openPanelId.value} />;
  if (reason === "leased" || reason === "lease-lost")
    return <a href={href("lab", "leases")}>Go to the leases</a>;
  const needsToken = error.code === Code.Unauthenticated || error.code === Code.PermissionDenied;
  return needsToken ? <a href={href("lab", "sign-in")}>Sign in</a> : null;
}

export function Failure({ error }: { error: ConnectError }) {
  const findings = findingsOf(error);
  return (
    <div class="failure" role="alert">
      <strong>{HEADLINES[error.code] ?? "Failed"}</strong>
      <p>{error.rawMessage}</p>
      <Findings findings={findings.filter(({ message }) => !error.rawMessage.includes(message))} />
      <Remedy error={error} />
    </div>
  );
}

export function Loaded<T>(props: { query: Query<T>; children: (value: T) => ComponentChildren }) {
  const { value, error, loading } = props.query;
  if (error) return <Failure error={error} />;
  if (value === undefined) return loading ? <Loading /> : null;
  return <>{props.children(value)}</>;
}

/** For what is worked out from the view's fields, and would be wrong while one is invalid. */
export function WhileValid({ children }: { children: ComponentChildren }) {
  const { problem } = useValidity();
  return problem ? <Empty title="A field is not valid">{problem.message}</Empty> : children;
}

export function Outcome({ action }: { action: Action }) {
  const { error, done, stats, findings } = action;
  const hasErrors = findings?.some(({ severity }) => severity >= Severity.ERROR);
  return (
    <div class="outcome" aria-live="polite">
      {error && <Failure error={error} />}
      {done && (
        <p class={hasErrors ? "error" : "done"}>
          {done}
          {hasErrors && " But there are errors, which are listed below."}
          {stats && stats.linkBytes > 0 && (
            <span class="muted">
              {` ${counted(Number(stats.linkBytes), "link byte")}, ${duration(stats.busUs)} on the bus.`}
            </span>
          )}
        </p>
      )}
      {findings && <Findings findings={findings} />}
    </div>
  );
}

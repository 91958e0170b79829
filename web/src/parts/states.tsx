// What a view shows when it is empty, loading or refused, and after an action.

import { Code, type ConnectError } from "@connectrpc/connect";
import type { ComponentChildren } from "preact";
import { connection } from "../api/live";
import { Severity } from "../api/messages";
import { href } from "../route";
import { counted, duration } from "../words";
import { type Action, findingsOf, type Query } from "./calls";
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

export function Failure({ error }: { error: ConnectError }) {
  const isOffline = error.code === Code.Unknown && connection.value === "disconnected";
  const needsToken = error.code === Code.Unauthenticated || error.code === Code.PermissionDenied;
  const findings = findingsOf(error);
  return (
    <div class="failure" role="alert">
      <strong>{isOffline ? "Disconnected" : (HEADLINES[error.code] ?? "Failed")}</strong>
      <p>
        {isOffline ? "The server does not answer." : error.rawMessage}{" "}
        {needsToken && <a href={href("lab", "sign-in")}>Sign in</a>}
      </p>
      <Findings findings={findings.filter(({ message }) => !error.rawMessage.includes(message))} />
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

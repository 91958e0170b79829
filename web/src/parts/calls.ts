// Hooks for calls: a query follows its inputs, and an action runs when the user asks.
import { Code, ConnectError } from "@connectrpc/connect";
import { useEffect, useRef, useState } from "preact/hooks";
import { changedAt } from "../api/freshness";
import { connectionSerial } from "../api/live";
import { ErrorReasonSchema, type Finding, FindingsSchema, type Stats } from "../api/messages";
import { useEdition } from "./drafts";
import { reveal, useValidity } from "./validity";

export interface Query<T> {
  /** The latest answer, which stays while the next is loading. */
  value?: T;
  error?: ConnectError;
  /** The answer, if there is one, is for earlier inputs. */
  loading: boolean;
  reload(): void;
}

/**
 * Calls `fetch` whenever `inputs` change or the connection is new. One call is in flight at a
 * time, and changes made meanwhile come to a single further call.
 */
export function useQuery<T>(fetch: () => Promise<T>, inputs: unknown[], pauseMs = 0): Query<T> {
  const edition = useEdition([...inputs, connectionSerial.value]);
  const [state, setState] = useState<{ value?: T; error?: ConnectError; edition?: object }>({});
  const work = useRef({ fetch, edition, running: false, wanted: false }).current;
  Object.assign(work, { fetch, edition });

  async function reload() {
    work.wanted = true;
    if (work.running) return;
    work.running = true;
    while (work.wanted) {
      work.wanted = false;
      const asked = work.edition;
      try {
        setState({ value: await work.fetch(), edition: asked });
      } catch (reason) {
        setState({ error: ConnectError.from(reason), edition: asked });
      }
    }
    work.running = false;
  }

  useEffect(() => {
    const timer = setTimeout(reload, pauseMs);
    return () => clearTimeout(timer);
  }, [edition]);
  return { value: state.value, error: state.error, loading: state.edition !== edition, reload };
}

export interface Report {
  findings?: Finding[];
  stats?: Stats;
}

/** Whether the panel has changed since this answer, or the server may have restarted. */
const isOutdated = (panel: string, { stats }: Report, connection: number) =>
  connection !== connectionSerial.value ||
  (!!stats && (changedAt.value[panel] ?? 0) > stats.operationId);

/** An answer that describes a panel, and is gone once the panel changes. */
export function useObservation<T extends Report>(panel: string) {
  const [latest, setLatest] = useState<{ answer: T; connection: number }>();
  const isGone = !!latest && isOutdated(panel, latest.answer, latest.connection);
  const observe = (answer?: T) =>
    setLatest(answer && { answer, connection: connectionSerial.peek() });
  return [isGone ? undefined : latest?.answer, observe, isGone] as const;
}

interface Attempt extends Report {
  busy: boolean;
  error?: ConnectError;
  /** What to tell the user about the last success. */
  done?: string;
}

type Call<T> = (signal: AbortSignal) => Promise<T>;

export interface Action extends Attempt {
  /** The inputs have been edited since the last attempt, of which only an error remains. */
  isStale: boolean;
  /** Resolves to nothing if `call` fails. `done` is shown if `call` gives anything. */
  run<T>(call: Call<T>, done?: string): Promise<T | undefined>;
  /** The same for a call that sends what fields hold. It is refused while one is invalid. */
  submit<T>(call: Call<T>, done?: string): Promise<T | undefined>;
  abort(): void;
  /** Clears the outcome. */
  forget(): void;
}

export const findingsOf = (error: ConnectError) =>
  error.findDetails(FindingsSchema).flatMap((detail) => detail.findings);

export const reasonOf = (error: ConnectError) => error.findDetails(ErrorReasonSchema)[0]?.id;

/** A success is shown until `inputs` change, or until `panel`, if one is given, does. */
export function useAction(inputs: unknown[] = [], panel?: string): Action {
  const validity = useValidity();
  const { problem } = validity;
  const edition = useEdition(inputs);
  const [state, setState] = useState<Attempt & { edition?: object; connection?: number }>({
    busy: false,
  });
  const [refusedFor, setRefusedFor] = useState<typeof problem>();
  const latest = useRef<AbortController>();

  async function run<T>(call: Call<T>, done?: string) {
    const stop = new AbortController();
    latest.current = stop;
    const report = (next: Attempt) =>
      latest.current === stop &&
      setState({ ...next, edition, connection: connectionSerial.peek() });
    setRefusedFor(undefined);
    report({ busy: true });
    try {
      const result = await call(stop.signal);
      const { findings, stats, unchanged } = (result ?? {}) as Report & { unchanged?: boolean };
      const words = unchanged ? "Nothing was sent, because the panel already shows this." : done;
      report({ busy: false, done: result === undefined ? undefined : words, findings, stats });
      return result;
    } catch (reason) {
      report({ busy: false, error: stop.signal.aborted ? undefined : ConnectError.from(reason) });
      return undefined;
    }
  }

  const forget = () => setState(({ busy }) => ({ busy }));

  async function submit<T>(call: Call<T>, done?: string) {
    if (!validity.problem) return run(call, done);
    forget();
    setRefusedFor(validity.problem);
    reveal(validity.problem);
    return undefined;
  }

  const isStale = state.edition !== edition;
  const isOld = isStale || (!!panel && isOutdated(panel, state, state.connection ?? 0));
  const refusal =
    problem && problem === refusedFor
      ? new ConnectError(`Nothing was sent. ${problem.message}`, Code.InvalidArgument)
      : undefined;
  return {
    ...(isOld ? {} : state),
    busy: state.busy,
    error: refusal ?? state.error,
    isStale,
    run,
    submit,
    forget,
    abort: () => latest.current?.abort(),
  };
}

// The server's state, kept current by its event stream.
import { batch, computed, effect, signal } from "@preact/signals";
import { api, token } from "./clients";
import { followEvents, type News, updated } from "./event-stream";
import { changedAt, noteChange } from "./freshness";
import { type Panel, type Progress, Role, type WhoAmIResponse } from "./messages";

declare const EVENT_WORKER_URL: string;

export const connection = signal<"connecting" | Exclude<News["kind"], "event">>("connecting");
export const refusal = signal("");
/** Grows with each new connection, after which anything fetched may be stale. */
export const connectionSerial = signal(0);
export const panels = signal<Panel[]>([]);
/** The latest progress of each panel's running or last operation. */
export const progress = signal<Record<string, Progress>>({});
export const caller = signal<WhoAmIResponse | undefined>(undefined);
export const isAdmin = computed(() => caller.value?.role === Role.ADMIN);
export const isOperator = computed(() => (caller.value?.role ?? Role.VIEWER) >= Role.OPERATOR);
export const isPageVisible = signal(!document.hidden);

async function learnCaller() {
  caller.value = await api.access.whoAmI({}).catch(() => undefined);
}

function hear(news: News) {
  if (news.kind === "event") {
    const { panel, event } = news.event;
    const before = panels.value.find(({ id }) => id === panel);
    noteChange(news.event, before, progress.value[panel]);
    if (event.case === "progress") progress.value = { ...progress.value, [panel]: event.value };
    panels.value = updated(panels.value, news.event);
    return;
  }
  batch(() => {
    connection.value = news.kind;
    progress.value = {};
    if (news.kind === "refused") {
      refusal.value = news.message;
      caller.value = undefined;
    } else if (news.kind === "connected") {
      panels.value = news.panels;
      changedAt.value = {};
      connectionSerial.value++;
      learnCaller();
    }
  });
}

function followThroughWorker() {
  const { port } = new SharedWorker(EVENT_WORKER_URL);
  port.onmessage = ({ data }) => hear(data);
  token.subscribe((secret) => port.postMessage(secret));
  addEventListener("pagehide", () => port.postMessage(null));
  addEventListener("pageshow", ({ persisted }) => persisted && port.postMessage(token.value));
}

// Phones lack shared workers, but show one tab at a time.
function followWhileVisible() {
  effect(() => {
    const stop = new AbortController();
    if (isPageVisible.value) followEvents(token.value, stop.signal, hear);
    return () => stop.abort();
  });
}

export function goLive() {
  document.addEventListener("visibilitychange", () => {
    isPageVisible.value = !document.hidden;
  });
  if ("SharedWorker" in globalThis) followThroughWorker();
  else followWhileVisible();
}

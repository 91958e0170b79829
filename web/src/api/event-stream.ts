import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-web";
import type { Panel } from "../gen/panelbench/v1/panel_pb";
import { PanelService, type WatchEventsResponse } from "../gen/panelbench/v1/panel_service_pb";

export type News =
  | { kind: "connected"; panels: Panel[] }
  | { kind: "event"; event: WatchEventsResponse }
  | { kind: "disconnected" }
  | { kind: "refused"; message: string };

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 4000;

const isRefusal = ({ code }: ConnectError) =>
  code === Code.Unauthenticated || code === Code.PermissionDenied;

/** Reports the server's events, reconnecting until it is refused or `signal` stops it. */
export async function followEvents(token: string, signal: AbortSignal, tell: (news: News) => void) {
  const transport = createConnectTransport({ baseUrl: location.origin, useBinaryFormat: true });
  const client = createClient(PanelService, transport);
  const headers: Record<string, string> = token ? { Authorization: `Bearer ${token}` } : {};
  const greet = async () => {
    const { panels } = await client.listPanels({}, { headers, signal });
    tell({ kind: "connected", panels });
  };
  let retryMs = FIRST_RETRY_MS;
  while (!signal.aborted) {
    try {
      await greet();
      for await (const event of client.watchEvents({}, { headers, signal })) {
        retryMs = FIRST_RETRY_MS;
        // A panel may have been removed in the gap.
        if (event.missedCount) await greet();
        tell({ kind: "event", event });
      }
    } catch (reason) {
      if (signal.aborted) return;
      const error = ConnectError.from(reason);
      if (isRefusal(error)) return tell({ kind: "refused", message: error.rawMessage });
    }
    tell({ kind: "disconnected" });
    await new Promise((resolve) => setTimeout(resolve, retryMs));
    retryMs = Math.min(retryMs * 2, LAST_RETRY_MS);
  }
}

/** The panels after an event. */
export function updated(panels: Panel[], { panel: id, event }: WatchEventsResponse): Panel[] {
  if (event.case === "removed") return panels.filter((panel) => panel.id !== id);
  if (event.case === "state" && !panels.some((panel) => panel.id === id)) {
    return [...panels, event.value];
  }
  const change = (panel: Panel): Panel => {
    switch (event.case) {
      case "state":
        return event.value;
      case "picture":
        return { ...panel, pictureSerial: event.value.pictureSerial };
      case "progress":
        return { ...panel, operation: event.value.finished ? "" : event.value.operation };
      case "temperature":
        return { ...panel, temperature: event.value };
      default:
        return panel;
    }
  };
  return panels.map((panel) => (panel.id === id ? change(panel) : panel));
}

// Whether what a call has told of a panel still holds. Operation ids put the two in order.
import { signal } from "@preact/signals";
import type { Panel, Progress, WatchEventsResponse } from "./messages";

/** For each panel, the id of the last operation that changed it. A change between two adds half. */
export const changedAt = signal<Record<string, number>>({});

const conditionOf = (panel?: Panel) =>
  String([
    panel?.power,
    panel?.settingsSerial,
    panel?.bridge?.connected,
    panel?.simulation?.faults,
    panel?.simulation?.temperatureC,
  ]);

/** `before` and `latest` are the panel and its last operation as they were before the event. */
export function noteChange(
  { panel, event }: WatchEventsResponse,
  before?: Panel,
  latest?: Progress,
) {
  const isRunning = !!latest && !latest.finished;
  // Between operations a picture also changes by itself, as a self-test's does.
  const isChange =
    event.case === "state"
      ? conditionOf(event.value) !== conditionOf(before)
      : event.case === "picture" && isRunning;
  if (!isChange) return;
  const id = Number(latest?.operationId ?? 0) + (isRunning ? 0 : 0.5);
  changedAt.value = { ...changedAt.value, [panel]: id };
}

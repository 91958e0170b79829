// This browser's leases. They are renewed for as long as any tab is open.
import { Code, ConnectError } from "@connectrpc/connect";
import { api, leaseIds } from "./clients";
import { panels } from "./live";
import type { Panel } from "./messages";
import { stored } from "./stored";

export const LEASE_S = 300;
const MAX_WAIT_S = 86_400;
const RENEW_MS = 30_000;

export const holdsLease = (panel: Panel) =>
  !!panel.holder && Object.hasOwn(leaseIds.value, panel.id);

/** This browser's waits, by panel. The tab that makes the call knows its number. */
const waits = stored<Record<string, number>>("lease-waits", {});
/** Bad news about this browser's leases, by panel, until the user has read it. */
export const notices = stored<Record<string, { title: string; text: string }>>("lease-notices", {});

const without = <T>(all: Record<string, T>, panel: string) =>
  Object.fromEntries(Object.entries(all).filter(([id]) => id !== panel));

function notify(panel: string, what: string, text: string) {
  notices.value = { ...notices.value, [panel]: { title: `${what} “${panel}”.`, text } };
}

export function dismissNotice(panel: string) {
  notices.value = without(notices.value, panel);
}

function forget(panel: string, leaseId: string) {
  if (leaseIds.value[panel] === leaseId) leaseIds.value = without(leaseIds.value, panel);
}

export async function acquireLease(panel: string, waitS = 0, signal?: AbortSignal) {
  const request = { panel, holder: "dashboard", durationS: LEASE_S, waitS };
  const { lease } = await api.leases.acquireLease(request, { signal });
  if (lease) leaseIds.value = { ...leaseIds.value, [panel]: lease.id };
  dismissNotice(panel);
}

export const isWaitingFor = (panel: string) => Object.hasOwn(waits.value, panel);

export function stopWaiting(panel: string) {
  waits.value = without(waits.value, panel);
}

/** It goes on whatever view is open, until `stopWaiting` is called in any tab. */
export async function waitForLease(panel: string) {
  if (isWaitingFor(panel)) return;
  const ticket = Math.random();
  const stop = new AbortController();
  waits.value = { ...waits.value, [panel]: ticket };
  const unsubscribe = waits.subscribe((all) => all[panel] !== ticket && stop.abort());
  const leave = () => waits.value[panel] === ticket && stopWaiting(panel);
  addEventListener("pagehide", leave);
  try {
    await acquireLease(panel, MAX_WAIT_S, stop.signal);
  } catch (reason) {
    if (!stop.signal.aborted)
      notify(panel, "You are no longer waiting for", ConnectError.from(reason).rawMessage);
  }
  removeEventListener("pagehide", leave);
  unsubscribe();
  leave();
}

export async function releaseLease(panel: string) {
  const leaseId = leaseIds.value[panel] ?? "";
  forget(panel, leaseId); // first, so that no tab tries to renew it
  await api.leases.releaseLease({ panel, leaseId });
}

/** So that the next person at this browser inherits nothing. A lease that cannot be released lapses. */
export async function giveUpLeases() {
  waits.value = {};
  notices.value = {};
  await Promise.allSettled(Object.keys(leaseIds.value).map(releaseLease));
}

function renewAll() {
  for (const [panel, leaseId] of Object.entries(leaseIds.peek())) {
    api.leases.renewLease({ panel, leaseId }).catch((reason) => {
      const { code, rawMessage } = ConnectError.from(reason);
      if (code !== Code.NotFound || leaseIds.value[panel] !== leaseId) return;
      forget(panel, leaseId);
      // The first sentence says only what the title does.
      notify(panel, "You have lost the lease of", rawMessage.replace(/^.*?\. /, ""));
    });
  }
}

export function keepLeases() {
  setInterval(renewAll, RENEW_MS);
  // A change of holder may mean that our lease has ended, which a renewal finds out.
  let holders = "";
  panels.subscribe((all) => {
    const now = String(all.map(({ holder }) => holder?.sinceUnixUs));
    if (now !== holders) renewAll();
    holders = now;
  });
}

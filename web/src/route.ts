// Views live in the URL's fragment, as in #/panels/tft/registers?search=gamma.
import { computed, signal } from "@preact/signals";

const fragment = signal(location.hash);
addEventListener("hashchange", () => {
  fragment.value = location.hash;
});

function decode(part: string) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

const halves = computed(() => fragment.value.slice(1).split("?"));
export const path = computed(() => (halves.value[0] ?? "").split("/").filter(Boolean).map(decode));
/** The id of the panel whose page is open, or "". */
export const openPanelId = computed(() => (path.value[0] === "panels" && path.value[1]) || "");
const parameters = computed(() => new URLSearchParams(halves.value[1]));

export const href = (...parts: string[]) => `#/${parts.map(encodeURIComponent).join("/")}`;

/** A value kept in the URL, so that a link shows a colleague the same thing. */
export function parameter(name: string): [string, (value: string) => void] {
  const set = (value: string) => {
    const next = new URLSearchParams(parameters.value);
    if (value) next.set(name, value);
    else next.delete(name);
    history.replaceState(null, "", `${href(...path.value)}${String(next) && `?${next}`}`);
    fragment.value = location.hash;
  };
  return [parameters.value.get(name) ?? "", set];
}

// The script being worked on. It follows the user from view to view, and survives a reload.
import { effect, signal } from "@preact/signals";
import { api } from "../../api/clients";
import { CaptureBus, type Finding, Severity } from "../../api/messages";
import { textOf, utf8 } from "../../words";

export interface Draft {
  text: string;
  /** The file as it came, until the text is edited. */
  original?: Uint8Array;
  /** What was lost in turning a binary file into this text, until the text is edited. */
  losses?: Finding[];
}

const DEFAULT_READING = {
  from: "",
  sequence: "",
  bus: CaptureBus.UNSPECIFIED,
  clock: "",
  dataOut: "",
  dataIn: "",
  select: "",
  dc: "",
  reset: "",
  spiMode: 0,
};
export type Reading = typeof DEFAULT_READING;

const KEY = "panelbench.script";
const READING_KEY = "panelbench.reading";
const MOST_KEPT_CHARACTERS = 500_000;

export const draft = signal<Draft>({ text: sessionStorage.getItem(KEY) ?? "" });
/** How the draft is to be read. It lasts as long as the text does. */
export const reading = signal<Reading>({
  ...DEFAULT_READING,
  ...JSON.parse(sessionStorage.getItem(READING_KEY) ?? "{}"),
});
effect(() => {
  const { text } = draft.value;
  const fits = text.length <= MOST_KEPT_CHARACTERS;
  sessionStorage.setItem(KEY, fits ? text : "");
  sessionStorage.setItem(READING_KEY, JSON.stringify(fits ? reading.value : {}));
});

export const bytesOf = ({ original, text }: Draft) => original ?? utf8(text);

/** The inputs of every query and action about the draft. */
export const scriptInputs = () => [draft.value, reading.value];

/** The fields that every call about the draft shares. */
export function scriptFields() {
  const { from, sequence, ...capture } = reading.value;
  return { script: bytesOf(draft.value), from, sequence, capture };
}

/** The findings that say that a script is not all that its file holds. */
export const lossesIn = (findings: Finding[]) =>
  findings.filter(({ rule, severity }) => rule.startsWith("import.") && severity >= Severity.ERROR);

function encodingsOf([first, second]: Uint8Array) {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return ["utf-16le"];
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return ["utf-16be"];
  return ["utf-8", "gb18030", "windows-1252"];
}

function decode(bytes: Uint8Array): string | undefined {
  for (const encoding of encodingsOf(bytes)) {
    try {
      const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
      return text.includes("\0") ? undefined : text.replace(/\r\n?/g, "\n");
    } catch {
      // The next encoding may fit.
    }
  }
  return undefined;
}

function replace(next: Draft) {
  draft.value = next;
  reading.value = DEFAULT_READING;
}

/** A binary file is opened in the text form. */
export async function openFile(bytes: Uint8Array) {
  const text = decode(bytes);
  if (text !== undefined) return replace({ text, original: bytes });
  const converted = await api.scripts.convertScript({ source: bytes });
  replace({ text: textOf(converted.output), losses: lossesIn(converted.findings) });
  return converted;
}

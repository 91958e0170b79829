// The script being worked on. It follows the user from view to view, and survives a reload.
import { computed, effect, signal } from "@preact/signals";
import { CaptureBus, type Finding, Severity } from "../../api/messages";
import { mayDiscard } from "../../parts/drafts";
import type { UserFile } from "../../parts/files";
import { utf8 } from "../../words";
import { type Companion, decode, filesFor, mainOf } from "./sources";

export interface Draft {
  text: string;
  /** The file as it came, until the text is edited. */
  original?: Uint8Array;
  /** The original is not text, so the editor shows `preview` instead. */
  isBinary?: boolean;
  /** What was lost in converting a file to this text, until the text is edited. */
  losses?: Finding[];
}

/** The draft's own name, and the files that came with it. */
export interface Project {
  main: string;
  companions: Companion[];
}

const DEFAULT_READING = {
  from: "",
  sequence: "",
  defines: {} as Record<string, string>,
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
const PROJECT_KEY = "panelbench.project";
const MAX_KEPT_CHARACTERS = 500_000;

const stored = (key: string) => JSON.parse(sessionStorage.getItem(key) ?? "{}");

function storedProject(): Project {
  const { main = "", files = [] } = stored(PROJECT_KEY);
  const companionOf = ({ text, ...file }: Companion & { text: string }) => ({
    ...file,
    bytes: utf8(text),
  });
  return { main, companions: files.map(companionOf) };
}

export const draft = signal<Draft>({ text: sessionStorage.getItem(KEY) ?? "" });
/** How the draft is to be read. It lasts as long as the text does. */
export const reading = signal<Reading>({ ...DEFAULT_READING, ...stored(READING_KEY) });
export const project = signal(storedProject());
/** A binary draft in the text form. */
export const preview = signal("");

export const shownText = computed(() => (draft.value.isBinary ? preview.value : draft.value.text));
export const neededFiles = computed(() => filesFor(draft.value.text, project.value.companions));

// Without its headers the text could mean something else, so all of it is kept or nothing.
effect(() => {
  const files = neededFiles.value.map(({ name, content, readFirst }) => ({
    name,
    text: decode(content) ?? "",
    isHeader: readFirst,
  }));
  const kept = JSON.stringify({ main: project.value.main, files });
  const fits = shownText.value.length + kept.length <= MAX_KEPT_CHARACTERS;
  const isAsRead = fits && !draft.value.isBinary;
  sessionStorage.setItem(KEY, fits ? shownText.value : "");
  sessionStorage.setItem(READING_KEY, JSON.stringify(isAsRead ? reading.value : {}));
  sessionStorage.setItem(PROJECT_KEY, isAsRead ? kept : "{}");
});

export const bytesOf = ({ original, text }: Draft) => original ?? utf8(text);
export const isBlank = ({ isBinary, text }: Draft) => !isBinary && text.trim() === "";

let savedDraft: Draft | undefined;

export function noteSaved(saved: Draft) {
  savedDraft = saved;
}

/** Asks first, unless the draft is empty, saved, or a file that has not been edited. */
export const mayReplaceDraft = () =>
  mayDiscard(
    !isBlank(draft.value) && !draft.value.original && draft.value !== savedDraft,
    "script",
  );

/** The inputs of every query and action about the draft. */
export const scriptInputs = () => [draft.value, reading.value, project.value];

/** The fields that every call about the draft shares. */
export function scriptFields() {
  const { from, sequence, defines, ...capture } = reading.value;
  const given = Object.entries(defines).filter(([, value]) => value.trim());
  const code = {
    files: neededFiles.value,
    defines: given.map(([name, value]) => `${name}=${value.trim()}`),
  };
  return { script: bytesOf(draft.value), from, sequence, capture, code };
}

/** The findings that say that a script is not all that its file holds. */
export const lossesIn = (findings: Finding[]) =>
  findings.filter(
    ({ rule, severity }) => /^(import|capture)\./.test(rule) && severity >= Severity.ERROR,
  );

export function replaceDraft(next: Draft, files: Project = { main: "", companions: [] }) {
  preview.value = "";
  draft.value = next;
  reading.value = DEFAULT_READING;
  project.value = files;
}

export function editDraft(text: string) {
  if (draft.value.isBinary) replaceDraft({ text });
  else draft.value = { text };
}

export function openFiles(files: Companion[], main: UserFile = mainOf(files)) {
  const text = decode(main.bytes);
  replaceDraft(
    { text: text ?? "", original: main.bytes, isBinary: text === undefined },
    { main: main.name, companions: files.filter((file) => file !== main) },
  );
}

/** The present main file becomes a companion, with its edits. */
export function chooseMain(name: string) {
  const { main, companions } = project.value;
  const chosen = companions.find((file) => file.name === name);
  if (chosen) openFiles([...companions, { name: main, bytes: bytesOf(draft.value) }], chosen);
}

/** Files that were picked one by one are headers; those of a folder or a zip only may be. */
export function addHeaders(files: UserFile[], arePicked: boolean) {
  const { main, companions } = project.value;
  const kept = companions.filter(({ name }) => !files.some((file) => file.name === name));
  const added = files.map((file) => ({ ...file, isHeader: arePicked }));
  project.value = { main: main || "(the pasted text)", companions: [...kept, ...added] };
}

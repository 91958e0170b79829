// Init code that comes as several files: which are sources, which is the main one, and its headers.
import type { UserFile } from "../../parts/files";

/** A file that comes with the main one. */
export interface Companion extends UserFile {
  /** The user added it as a header, so it is read even if nothing includes it. */
  isHeader?: boolean;
}

const SOURCE_NAME =
  /\.(c|cc|cpp|cxx|h|hh|hpp|inc|inl|ino|py|rs|dtsi?|dtso|dtbo?|ya?ml|txt|panel|csv|tsv|xlsx|vcd|sr)$/i;
const HIDDEN_NAME = /(^|\/)(\.[^/.]|__MACOSX\/|node_modules\/|CMakeLists\.txt$)/;
const MAX_FILES = 5000;
const MAX_MEBIBYTES = 64;
const MAX_SENT_FILES = 500;

export const isSourceName = (name: string) => SOURCE_NAME.test(name) && !HIDDEN_NAME.test(name);

function encodingsOf([first, second]: Uint8Array) {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return ["utf-16le"];
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return ["utf-16be"];
  return ["utf-8", "gb18030", "windows-1252"];
}

/** Gives nothing for a file that is not text. */
export function decode(bytes: Uint8Array): string | undefined {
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

/** Counts files against the limits, before they are unpacked or read. */
function budget() {
  let [count, total] = [0, 0];
  return (size: number) => {
    count += 1;
    total += size;
    if (count > MAX_FILES || total > MAX_MEBIBYTES * 2 ** 20)
      throw new Error(
        `The sources are over the limit of ${MAX_FILES} files or ${MAX_MEBIBYTES} MiB. ` +
          "Choose only the folder of the panel's driver.",
      );
    return true;
  };
}

/** A zip with no sources, such as a workbook or a sigrok session, is left for the server. */
async function unpack(file: UserFile, spend: (size: number) => boolean): Promise<UserFile[]> {
  if (String.fromCharCode(...file.bytes.subarray(0, 4)) !== "PK\x03\x04") return [file];
  const { unzipSync } = await import("fflate");
  const entries = unzipSync(file.bytes, {
    filter: ({ name, originalSize }) => isSourceName(name) && spend(originalSize),
  });
  const files = Object.entries(entries).map(([name, bytes]) => ({ name, bytes }));
  return files.length ? files : [file];
}

/** Reads files that were picked or dropped. Of a folder or a zip, only the sources count. */
export async function readSources(picked: { name: string; file: File }[]): Promise<UserFile[]> {
  const spend = budget();
  const sources: UserFile[] = [];
  for (const { name, file } of picked) {
    if (name.includes("/") && !(isSourceName(name) && spend(file.size))) continue;
    const bytes = new Uint8Array(await file.arrayBuffer());
    sources.push(...(await unpack({ name, bytes }, spend)));
  }
  if (!sources.length) throw new Error("The folder has no init code, device tree or capture.");
  return sources.sort((a, b) => a.name.localeCompare(b.name));
}

/** How much a file looks like the one that sends the commands. */
function merit({ name, bytes }: UserFile) {
  const text = decode(bytes) ?? "";
  const sending = text.match(/^(?!\s*#\s*define).*(cmd|command|dcs|reg|send|write|init).*$/gim);
  const isHeader = /\.(h|hh|hpp|inc)$/i.test(name);
  const isLikely = /init|panel|lcd|epd|tft|oled|display/i.test(name.replace(/.*\//, ""));
  return (1 + (sending?.length ?? 0)) * (isHeader ? 1 : 3) * (isLikely ? 2 : 1);
}

export function mainOf(files: UserFile[]) {
  const merits = files.length > 1 ? files.map(merit) : [0];
  return files[merits.indexOf(Math.max(...merits))] as UserFile;
}

/** `a/b.h` gives `b`, and so does `b/__init__.py`. */
const stemOf = (name: string) =>
  name
    .replace(/(\/(__init__|mod))?\.\w+$/, "")
    .replace(/.*\//, "")
    .toLowerCase();

function namesIn(text: string) {
  const lines = text.match(
    /^[ \t]*(#[ \t]*include|\/include\/|import|from|(pub )?(use|mod))\b.*/gm,
  );
  return (lines ?? []).flatMap((line) => {
    const words = line.toLowerCase().split(/[^\w-]+/);
    return [...words, stemOf(/["<](.+)[">]/.exec(line)?.[1] ?? "")];
  });
}

/** The companions that the text may include, directly or not. A whole folder would be too much. */
export function filesFor(text: string, companions: Companion[]) {
  const names = new Set(namesIn(text));
  const found = new Set<Companion>();
  const take = (file: Companion) => {
    found.add(file);
    for (const name of namesIn(decode(file.bytes) ?? "")) names.add(name);
  };
  for (const file of companions) if (file.isHeader) take(file);
  // A set's loop also visits what is added during it.
  for (const name of names)
    for (const file of companions) if (!found.has(file) && stemOf(file.name) === name) take(file);
  return [...found].slice(0, MAX_SENT_FILES).map(({ name, bytes, isHeader }) => ({
    name,
    content: bytes,
    readFirst: !!isHeader && !names.has(stemOf(name)),
  }));
}

// Files into and out of the page.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";

export interface UserFile {
  name: string;
  bytes: Uint8Array;
}

export async function readFile(file: File): Promise<UserFile> {
  return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
}

export const blobOf = (bytes: Uint8Array, type = "application/octet-stream") =>
  new Blob([bytes as Uint8Array<ArrayBuffer>], { type });

export function download(name: string, bytes: Uint8Array) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blobOf(bytes));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A file that has not been read yet. Its name has its folders, if it came in one. */
export interface PickedFile {
  name: string;
  file: File;
}

const picked = (file: File): PickedFile => ({ name: file.webkitRelativePath || file.name, file });

const firstOnly =
  (onFile: (file: UserFile) => void) =>
  async ([first]: PickedFile[]) =>
    first && onFile(await readFile(first.file));

export function FilesPicker(props: {
  label: string;
  isFolder?: boolean;
  isSingle?: boolean;
  onFiles(files: PickedFile[]): unknown;
}) {
  const pick = async (input: HTMLInputElement) => {
    const files = [...(input.files ?? [])].map(picked);
    if (files.length) await props.onFiles(files);
    input.value = ""; // so that the same file can be picked again after an edit
  };
  return (
    <label class="button">
      {props.label}
      <input
        type="file"
        class="unseen"
        multiple={!props.isSingle}
        {...{ webkitdirectory: props.isFolder }}
        onChange={(event) => pick(event.currentTarget)}
      />
    </label>
  );
}

export const FilePicker = (props: { label: string; onFile(file: UserFile): void }) => (
  <FilesPicker label={props.label} isSingle onFiles={firstOnly(props.onFile)} />
);

async function filesUnder(entry: FileSystemEntry): Promise<PickedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: PickedFile[] = [];
  // A folder's entries come in batches, and an empty one ends them.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (!batch.length) return files;
    const shown = batch.filter(({ name }) => !name.startsWith("."));
    files.push(...(await Promise.all(shown.map(filesUnder))).flat());
  }
}

async function filesIn({ items, files }: DataTransfer) {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return [...files].map(picked);
  return (await Promise.all(entries.map(filesUnder))).flat();
}

export function FilesDropZone(props: {
  onFiles(files: PickedFile[]): unknown;
  children: ComponentChildren;
}) {
  const [isOver, setOver] = useState(false);
  const hover = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setOver(true);
  };
  const drop = async (event: DragEvent) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    setOver(false);
    props.onFiles(await filesIn(event.dataTransfer));
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: each zone also holds a file picker
    <div
      class={isOver ? "drop-zone over" : "drop-zone"}
      onDragOver={hover}
      onDragLeave={() => setOver(false)}
      onDropCapture={drop}
    >
      {props.children}
    </div>
  );
}

export const DropZone = (props: { onFile(file: UserFile): void; children: ComponentChildren }) => (
  <FilesDropZone onFiles={firstOnly(props.onFile)}>{props.children}</FilesDropZone>
);

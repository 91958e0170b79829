// Scripts and waveforms that are stored on the server, with their versions.
import { useState } from "preact/hooks";
import { api } from "../api/clients";
import type { Document, DocumentKind } from "../api/messages";
import { useAction, useQuery } from "../parts/calls";
import { Conflict, type Guard, guardOf, useConflict } from "../parts/conflict";
import { useDraft } from "../parts/drafts";
import { Button, Form, Select, TextField } from "../parts/fields";
import { Card } from "../parts/layout";
import { Loaded, Outcome } from "../parts/states";
import { counted, dateAndTime } from "../words";
import { decode } from "./scripts/sources";

interface Props {
  title: string;
  kind: DocumentKind;
  /** What Save would store; nothing while there is nothing to save. */
  content?: Uint8Array;
  /** Changes with each edit of the content. */
  edition: unknown;
  /** Asks the user if opening would replace unsaved work. */
  mayOpen(): boolean;
  onOpen(document: Document): Promise<unknown>;
  onSaved(): void;
}

const textIn = (bytes: Uint8Array = new Uint8Array()) =>
  decode(bytes) ?? `(a binary file of ${counted(bytes.length, "byte")})`;

function Versions(props: { newest: Document; onOpen(version: number): void }) {
  const { kind, name, version } = props.newest;
  const list = useQuery(() => api.library.listDocumentVersions({ kind, name }), [name, version]);
  const choices = (list.value?.documents ?? []).map((document): [number, string] => [
    document.version,
    `${document.version}: ${dateAndTime(document.savedUnixUs)}, ${document.author}`,
  ]);
  return <Select label="Open a version" choices={choices} value={0} onChange={props.onOpen} />;
}

export function Documents({ title, kind, content, edition, mayOpen, onOpen, onSaved }: Props) {
  const list = useQuery(() => api.library.listDocuments({ kind }), []);
  const [name, setName] = useDraft(`${title} name`, "");
  // The newest version that the user has seen, so that a colleague's later one is not buried.
  const [base, setBase] = useDraft<Document | undefined>(`${title} base`, undefined);
  const action = useAction([edition, name]);
  const [openedVersion, setOpenedVersion] = useState(0);
  const conflict = useConflict(async () => {
    const { document } = await api.library.getDocument({ kind, name });
    list.reload();
    return { version: 0, author: "", ...document, text: textIn(document?.content) };
  }, [name]);

  const open = (newest: Document, version = newest.version) =>
    mayOpen() &&
    action.run(async () => {
      const { document } = await api.library.getDocument({ kind, name: newest.name, version });
      if (document) await onOpen(document);
      setName(newest.name);
      setBase(newest);
      setOpenedVersion(version);
    });
  const save = async (guard: Guard = guardOf(base?.name === name ? base.version : 0)) => {
    const saved = await action.submit(
      () => conflict.guarded(name, api.library.saveDocument({ kind, name, content, ...guard })),
      "Saved.",
    );
    if (saved) {
      setBase(saved.document);
      setOpenedVersion(0);
      onSaved();
    }
    list.reload();
  };
  const remove = async (doomed: string) => {
    if (!confirm(`Delete “${doomed}” with all its versions?`)) return;
    await action.run(() => api.library.deleteDocument({ kind, name: doomed }), "Deleted.");
    if (base?.name === doomed) setBase(undefined);
    list.reload();
  };

  return (
    <Card title={title}>
      <Form onSubmit={() => save()}>
        <TextField label="Save as" required value={name} onChange={setName} />
        <Button disabled={!content?.length}>Save</Button>
      </Form>
      <Conflict conflict={conflict} mine={conflict.clash ? textIn(content) : ""} onReplace={save} />
      <Outcome action={action} />
      {base && openedVersion > 0 && (
        <p class="muted">{`You started from version ${openedVersion} of “${base.name}”.`}</p>
      )}
      <Loaded query={list}>
        {({ documents }) =>
          documents.length === 0 ? (
            <p class="muted">Nothing is saved yet. Each save keeps the versions before it.</p>
          ) : (
            <ul class="list">
              {documents.map((document) => (
                <li key={document.name}>
                  <Button tone="link" onClick={() => open(document)}>
                    {document.name}
                  </Button>
                  <small>version {document.version}</small>
                  <Button label={`Delete ${document.name}`} onClick={() => remove(document.name)}>
                    Delete
                  </Button>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      {base && base.version > 1 && (
        <Versions newest={base} onOpen={(version) => open(base, version)} />
      )}
    </Card>
  );
}

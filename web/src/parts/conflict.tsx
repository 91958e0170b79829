// Saving without burying a version that the user has not seen.
import { Code, ConnectError } from "@connectrpc/connect";
import { useResult } from "./drafts";
import { Button } from "./fields";

export interface Guard {
  baseVersion?: number;
  onlyIfNew?: boolean;
}

/** For a save that follows this version, or with none, for a name that must be new. */
export const guardOf = (version?: number): Guard =>
  version ? { baseVersion: version } : { onlyIfNew: true };

/** What the server has under a name. A built-in profile has the version 0. */
export interface Stored {
  version: number;
  author: string;
  text: string;
}

interface Clash {
  name: string;
  /** Nothing if it has been deleted. */
  theirs?: Stored;
}

const hasCode = (reason: unknown, ...codes: Code[]) =>
  codes.includes(ConnectError.from(reason).code);

/** A clash is shown until a save succeeds, the user dismisses it, or `inputs` change. */
export function useConflict(fetchStored: (name: string) => Promise<Stored>, inputs: unknown[]) {
  const [clash, setClash] = useResult<Clash>(inputs);
  /** Resolves to nothing if the save met another version. */
  async function guarded<T>(name: string, save: Promise<T>): Promise<T | undefined> {
    try {
      const saved = await save;
      setClash(undefined);
      return saved;
    } catch (reason) {
      if (!hasCode(reason, Code.Aborted, Code.AlreadyExists)) throw reason;
    }
    const theirs = await fetchStored(name).catch((reason) => {
      if (!hasCode(reason, Code.NotFound)) throw reason;
      return undefined;
    });
    setClash({ name, theirs });
    return undefined;
  }
  return { clash, guarded, dismiss: () => setClash(undefined) };
}

const MAX_MARKED_LINES = 2000;

function Version({ title, text, other }: { title: string; text: string; other: string }) {
  const known = new Set(other.split(/\r?\n/));
  const lines = text.split(/\r?\n/);
  const marked = lines.map((line) => (known.has(line) ? `${line}\n` : <mark>{`${line}\n`}</mark>));
  return (
    <figure aria-label={title}>
      <figcaption>{title}</figcaption>
      <pre class="scroller" tabIndex={0}>
        {lines.length > MAX_MARKED_LINES ? text : marked}
      </pre>
    </figure>
  );
}

export function Conflict(props: {
  conflict: ReturnType<typeof useConflict>;
  mine: string;
  onReplace(guard: Guard): unknown;
}) {
  const { clash, dismiss } = props.conflict;
  if (!clash) return null;
  const { name, theirs } = clash;
  const whose = theirs?.version ? `Version ${theirs.version}, by ${theirs.author}` : "Built in";
  const replace = () =>
    props.onReplace(theirs ? { baseVersion: theirs.version } : { onlyIfNew: true });
  return (
    <section class="banner stack conflict" role="alert" aria-label="Conflict">
      <p>
        <strong>Nothing was saved.</strong>{" "}
        {theirs
          ? `“${name}” holds a version that yours does not start from. The lines that differ are marked. Take what you need from it, or choose another name.`
          : `Someone has deleted “${name}” since you opened it.`}
      </p>
      {theirs && (
        <div class="versions">
          <Version title={whose} text={theirs.text} other={props.mine} />
          <Version title="Yours" text={props.mine} other={theirs.text} />
        </div>
      )}
      <div class="row">
        <Button onClick={replace}>{`Save mine as version ${(theirs?.version ?? 0) + 1}`}</Button>
        <Button onClick={dismiss}>Do not save</Button>
      </div>
    </section>
  );
}

// How long the values in a view last. A draft outlives its view; a result ends with an edit.
import { type Signal, signal } from "@preact/signals";
import { useMemo } from "preact/hooks";

const drafts = new Map<string, Signal<unknown>>();

export const setterOf =
  <T>(state: Signal<T>) =>
  (value: T) => {
    state.value = value;
  };

/** Like useState, but kept under `key` while the user visits other views. */
export function useDraft<T>(key: string, initial: T): [T, (value: T) => void] {
  if (!drafts.has(key)) drafts.set(key, signal(initial));
  const draft = drafts.get(key) as Signal<T>;
  return [draft.value, setterOf(draft)];
}

/** An object that is replaced whenever `inputs` change, even if they change back. */
export const useEdition = (inputs: unknown[]): object => useMemo(() => ({}), inputs);

/**
 * Something worked out from `inputs`, which is gone as soon as they change. An answer that
 * arrives after the change is dropped too.
 */
export function useResult<T>(inputs: unknown[]): [T | undefined, (value: T | undefined) => void] {
  const result = useMemo(() => signal<T>(), inputs);
  return [result.value, setterOf(result)];
}

/** For what would replace work that is not saved. */
export const mayDiscard = (isUnsaved: boolean, what: string) =>
  !isUnsaved || confirm(`Your ${what} is not saved. Replace it?`);

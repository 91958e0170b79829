// Form controls, each with its label.
import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { useDraft } from "./drafts";
import { useValidity } from "./validity";

interface Field<T> {
  label: string;
  value: T;
  /** A field that reports only its final value shows it until the promise, if any, settles. */
  onChange(value: T): unknown;
  hint?: string;
  /** For a table, whose headings already say what the control is. */
  unlabelled?: boolean;
}

function Labelled(props: Omit<Field<unknown>, "onChange"> & { children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is the child
    <label class="field" title={props.hint}>
      <span class={props.unlabelled ? "unseen" : undefined}>{props.label}</span>
      {props.children}
    </label>
  );
}

/** Ignores further requests until the promise that `handler` returned, if any, has settled. */
function useOneAtATime(handler?: () => unknown) {
  const [isBusy, setBusy] = useState(false);
  const running = useRef(false);
  const start = () => {
    const work = running.current ? undefined : handler?.();
    if (!(work instanceof Promise)) return;
    const mark = (value: boolean) => {
      running.current = value;
      setBusy(value);
    };
    mark(true);
    work.finally(() => mark(false));
  };
  return [isBusy, start] as const;
}

function ignoreHeldEnter(event: KeyboardEvent) {
  if (event.repeat && event.key === "Enter") event.preventDefault();
}

/** A double click or a held key counts once. Without `onClick` it submits its form. */
export function Button(props: {
  onClick?: () => unknown;
  tone?: "primary" | "danger" | "link";
  disabled?: boolean;
  /** Each of several quick clicks is meant. */
  countsEachClick?: boolean;
  label?: string;
  children: ComponentChildren;
}) {
  const [isBusy, start] = useOneAtATime(props.onClick);
  const click = (event: MouseEvent) =>
    event.detail > 1 && !props.countsEachClick ? event.preventDefault() : start();
  return (
    <button
      type={props.onClick ? "button" : "submit"}
      class={props.tone}
      disabled={props.disabled}
      aria-disabled={isBusy || undefined}
      aria-label={props.label}
      onClick={click}
      onKeyDown={ignoreHeldEnter}
    >
      {props.children}
    </button>
  );
}

export function Form(props: {
  onSubmit(): unknown;
  /** Its parts are one above the other, and its number fields do their own checking. */
  isStack?: boolean;
  children: ComponentChildren;
}) {
  const [isBusy, start] = useOneAtATime(props.onSubmit);
  const submit = (event: Event) => {
    event.preventDefault();
    start();
  };
  return (
    <form
      class={props.isStack ? "stack" : "row"}
      noValidate={props.isStack}
      aria-busy={isBusy}
      onSubmit={submit}
      onKeyDown={ignoreHeldEnter}
    >
      {props.children}
    </form>
  );
}

export function TextField(
  props: Field<string> & { type?: "search" | "password"; placeholder?: string; required?: boolean },
) {
  return (
    <Labelled {...props}>
      <input
        type={(props.type ?? "text") as "text"}
        value={props.value}
        placeholder={props.placeholder}
        required={props.required}
        autocomplete="off"
        spellcheck={false}
        onInput={(event) => props.onChange(event.currentTarget.value)}
      />
    </Labelled>
  );
}

export function TextArea(props: Field<string> & { placeholder?: string }) {
  return (
    <Labelled {...props}>
      <textarea
        rows={4}
        value={props.value}
        placeholder={props.placeholder}
        spellcheck={false}
        onInput={(event) => props.onChange(event.currentTarget.value)}
      />
    </Labelled>
  );
}

/** What is being typed or dragged. It is shown in place of `value` until something else sets that. */
function useTyping(value: number | undefined) {
  const discardCount = useValidity().discardCount.value;
  const [latest, setLatest] = useState<{ text: string; value?: number; discardCount: number }>();
  const isCurrent = latest && latest.value === value && latest.discardCount === discardCount;
  useLayoutEffect(() => {
    if (latest && !isCurrent) setLatest(undefined);
  });
  return {
    typed: isCurrent ? latest.text : undefined,
    /** `next` is the value that the field has from now on. */
    type: (text: string, next: number | undefined) =>
      setLatest({ text, value: next, discardCount }),
    /** Goes back to `value`, which the server may have rounded or refused, once `sent` settles. */
    async endAfter(text: string, sent: unknown) {
      await sent;
      setLatest((old) => (old?.text === text ? undefined : old));
    },
  };
}

export interface Bounds {
  min?: number;
  max?: number;
  whole?: boolean;
}

function isWithin(number: number, { min = -Infinity, max = Infinity, whole }: Bounds) {
  return number >= min && number <= max && (!whole || Number.isInteger(number));
}

function rangeOf({ min, max, whole }: Bounds) {
  const kind = whole ? "a whole number" : "a number";
  if (min === undefined) return max === undefined ? kind : `${kind} up to ${max}`;
  return max === undefined ? `${kind} of ${min} or more` : `${kind} from ${min} to ${max}`;
}

/** Enough for any value, and too few for the noise of binary fractions. */
const SHOWN_DIGITS = 12;

interface NumberProps extends Omit<Field<number>, "value">, Bounds {
  value?: number;
  placeholder?: string;
  /** Reports only the final number, and not each one on the way to it. */
  onCommit?: boolean;
  /** Allows the field to be empty. */
  onClear?(): void;
}

/**
 * While its text is not a number in range, it states the range, blocks every `submit` in its view,
 * and gives back the value from before the edit: 300 must not leave 30 behind.
 */
export function NumberField(props: NumberProps) {
  const { label, value, onCommit, onClear } = props;
  const validity = useValidity();
  const { typed, type, endAfter } = useTyping(value);
  const [isValid, setValid] = useState(true);
  const input = useRef<HTMLInputElement>(null);
  const before = useRef(value);
  const problemId = useId();
  const isInvalid = typed !== undefined && !isValid;
  const range = `${rangeOf(props)}${onClear ? ", or nothing" : ""}`;
  const text =
    typed ?? (value === undefined ? "" : String(Number(value.toPrecision(SHOWN_DIGITS))));
  if (typed === undefined) before.current = value;

  useLayoutEffect(() => {
    if (!isInvalid || onCommit || !input.current) return undefined;
    return validity.report({ message: `“${label}” takes ${range}.`, input: input.current });
  }, [isInvalid, label, range]);
  // Text that is no number at all reads as "", so Preact would not see that it must go.
  useLayoutEffect(() => {
    if (typed === undefined && input.current?.validity.badInput) input.current.value = text;
  });

  const edit = (field: HTMLInputElement) => {
    const isCleared = !!onClear && field.value === "" && !field.validity.badInput;
    const number = isWithin(field.valueAsNumber, props) ? field.valueAsNumber : undefined;
    const next = onCommit ? value : isCleared ? undefined : (number ?? before.current);
    setValid(isCleared || number !== undefined);
    type(field.value, next ?? (onClear ? undefined : value));
    if (onCommit) return;
    if (next === undefined) onClear?.();
    else props.onChange(next);
  };
  const finish = (field: HTMLInputElement) => {
    if (!isWithin(field.valueAsNumber, props)) return;
    before.current = field.valueAsNumber;
    if (onCommit) endAfter(field.value, props.onChange(field.valueAsNumber));
  };
  return (
    <Labelled {...props} value={text}>
      <input
        ref={input}
        type="number"
        value={text}
        min={props.min}
        max={props.max}
        step={props.whole ? 1 : "any"}
        placeholder={props.placeholder}
        aria-label={label}
        aria-invalid={isInvalid}
        aria-describedby={isInvalid ? problemId : undefined}
        onInput={(event) => edit(event.currentTarget)}
        onChange={(event) => finish(event.currentTarget)}
      />
      {isInvalid && (
        <small id={problemId} class="error">
          Enter {range}.
        </small>
      )}
    </Labelled>
  );
}

/** Reports the value when the thumb is let go. */
export function Slider(props: Field<number> & { min: number; max: number; unit: string }) {
  const { typed, type, endAfter } = useTyping(props.value);
  const text = typed ?? String(props.value);
  return (
    <div class="slider">
      <Labelled {...props}>
        <input
          type="range"
          min={props.min}
          max={props.max}
          value={text}
          onInput={(event) => type(event.currentTarget.value, props.value)}
          onChange={({ currentTarget: { value } }) =>
            endAfter(value, props.onChange(Number(value)))
          }
        />
      </Labelled>
      <span class="figure">{`${text} ${props.unit}`}</span>
    </div>
  );
}

export function Select<T>(props: Field<T> & { choices: [T, string][] }) {
  const chosen = props.choices.findIndex(([value]) => value === props.value);
  const change = (index: string) => {
    const choice = props.choices[Number(index)];
    if (choice) props.onChange(choice[0]);
  };
  return (
    <Labelled {...props}>
      <select value={chosen} onChange={(event) => change(event.currentTarget.value)}>
        {chosen < 0 && <option value={-1}>{props.unlabelled ? `${props.label}…` : "–"}</option>}
        {props.choices.map(([value, label], index) => (
          <option key={value} value={index}>
            {label}
          </option>
        ))}
      </select>
    </Labelled>
  );
}

export const named = (names: string[]) => names.map((name): [string, string] => [name, name]);

export function Check(props: Field<boolean>) {
  return (
    <label class="check" title={props.hint}>
      <input
        type="checkbox"
        checked={props.value}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.label}
    </label>
  );
}

export type Bind<T> = <K extends keyof T>(key: K) => { value: T[K]; onChange(value: T[K]): void };

/** Gives the props that tie a control to one key of a state object. */
export function binderOf<T extends object>(values: T, setValues: (values: T) => void): Bind<T> {
  return (key) => ({
    value: values[key],
    onChange: (value) => setValues({ ...values, [key]: value }),
  });
}

/** Like useFields, but kept under `key` while the user visits other views. */
export function useDraftFields<T extends object>(key: string, initial: T) {
  const [values, setValues] = useDraft(key, initial);
  return [values, binderOf(values, setValues), setValues] as const;
}

export function useFields<T extends object>(initial: T) {
  const [values, setValues] = useState(initial);
  return [values, binderOf(values, setValues), setValues] as const;
}

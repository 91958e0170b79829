import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Finding } from "../api/messages";
import type { CodeView } from "./code-view";

export interface EditorProps {
  label: string;
  text: string;
  onChange(text: string): void;
  placeholder?: string;
  findings?: Finding[];
  /** Remarks shown at the ends of lines, by line number. */
  notes?: Map<number, string>;
  /** Moves the cursor whenever it is a new object. */
  goTo?: { line: number };
}

/** A code editor. Its library is large, so it is fetched when first shown. */
export function Editor(props: EditorProps) {
  const holder = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<CodeView>();
  const latest = useRef(props);
  latest.current = props;

  useEffect(() => {
    const opening = import("./code-view").then(({ CodeView }) => {
      if (!holder.current) return undefined;
      const onChange = (text: string) => latest.current.onChange(text);
      const made = new CodeView(holder.current, { ...latest.current, onChange });
      setView(made);
      return made;
    });
    return () => opening.then((made) => made?.destroy());
  }, []);
  // A plain effect runs later, when further keys may have made this text an old one.
  useLayoutEffect(() => view?.setText(props.text), [view, props.text]);
  useEffect(
    () => view?.annotate(props.findings ?? [], props.notes ?? new Map()),
    [view, props.findings, props.notes],
  );
  useEffect(() => props.goTo && view?.goTo(props.goTo.line), [props.goTo]);

  return <div ref={holder} class="editor" />;
}

// Turns the draft into the text form, in which every step and all advice can be typed.
import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import type { Action } from "../../parts/calls";
import { Button } from "../../parts/fields";
import { textOf } from "../../words";
import { draft, lossesIn, project, reading, replaceDraft, scriptFields } from "./draft";

export function convertDraft() {
  const { script, ...how } = scriptFields();
  return api.scripts.convertScript({ source: script, ...how });
}

const snapshot = () => ({ draft: draft.value, reading: reading.value, project: project.value });

export function Conversion({ format, action }: { format?: string; action: Action }) {
  const [last, setLast] = useState<{ before: ReturnType<typeof snapshot>; result: object }>();
  const convert = () =>
    action.submit(async () => {
      const before = snapshot();
      const converted = await convertDraft();
      if (draft.value !== before.draft) return undefined;
      replaceDraft({ text: textOf(converted.output), losses: lossesIn(converted.findings) });
      setLast({ before, result: draft.value });
      return converted;
    }, "The script is now in the text form.");
  if (last?.result === draft.value) {
    const undo = () => {
      replaceDraft(last.before.draft, last.before.project);
      reading.value = last.before.reading;
      action.forget();
    };
    return <Button onClick={undo}>Undo the conversion</Button>;
  }
  if (!format || format === "text") return null;
  return <Button onClick={convert}>Convert to the text form</Button>;
}

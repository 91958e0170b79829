import { api } from "../../api/clients";
import { isAdmin, panels } from "../../api/live";
import { type ScriptRead, Severity } from "../../api/messages";
import { findingsOf, useAction } from "../../parts/calls";
import { useResult } from "../../parts/drafts";
import { Button } from "../../parts/fields";
import { Card, Facts } from "../../parts/layout";
import { Outcome } from "../../parts/states";
import { hex } from "../../words";
import { draft, isBlank, lossesIn, scriptFields, scriptInputs } from "./draft";
import { UseAsInit } from "./use-as-init";

const FORCE_QUESTION = "This may damage the panel, or may not be undone. Send it all the same?";
const MAX_LOSSES_LISTED = 5;

/** Asks the user first if the import loses a part of the file. */
async function maySend({ script, ...how }: ReturnType<typeof scriptFields>) {
  const earlier = draft.value.losses ?? [];
  const { findings } = await api.scripts.convertScript({ source: script, ...how });
  const losses = [...earlier, ...lossesIn(findings)].map(({ line, message }) =>
    line ? `Line ${line}: ${message}` : message,
  );
  const listed = losses.slice(0, MAX_LOSSES_LISTED);
  if (losses.length > listed.length) listed.push(`And ${losses.length - listed.length} more.`);
  const question = ["A part of this file could not be read.", ...listed, "Send the rest?"];
  return losses.length === 0 || confirm(question.join("\n\n"));
}

export function Run({ panel }: { panel: string }) {
  const action = useAction(scriptInputs(), panel);
  const [lastReads = [], setReads] = useResult<ScriptRead[]>(scriptInputs());
  const reads = action.done ? lastReads : [];
  const run = async (how: { dryRun?: boolean; force?: boolean }) => {
    const fields = scriptFields();
    // A forced run follows a plain one of the same script, which has asked already.
    const send = async () =>
      how.dryRun || how.force || (await maySend(fields))
        ? api.scripts.runScript({ panel, ...fields, ...how })
        : undefined;
    const done = how.dryRun ? "Checked on the twin; nothing was sent." : "It has run.";
    setReads((await action.submit(send, done))?.reads);
  };
  const state = panels.value.find(({ id }) => id === panel);
  const isEmpty = isBlank(draft.value);
  const metHazard =
    action.error && findingsOf(action.error).some(({ severity }) => severity === Severity.HAZARD);
  const tools = (
    <>
      <Button disabled={isEmpty} onClick={() => run({ dryRun: true })}>
        Dry run
      </Button>
      <Button tone="primary" disabled={isEmpty} onClick={() => run({})}>
        Run
      </Button>
    </>
  );
  return (
    <Card title={`On ${panel}`} tools={tools}>
      <Outcome action={action} />
      {metHazard && !action.isStale && isAdmin.value && (
        <Button tone="danger" onClick={() => confirm(FORCE_QUESTION) && run({ force: true })}>
          Run in spite of the hazard
        </Button>
      )}
      {reads.length > 0 && (
        <Facts facts={reads.map(({ line, data }) => [`Read on line ${line}`, hex(data)])} />
      )}
      {state && <UseAsInit panel={state} />}
    </Card>
  );
}

import { type Cause, type Finding, Likelihood, Severity } from "../api/messages";
import { nameOf } from "../words";

export const SEVERITY_TONES = {
  [Severity.UNSPECIFIED]: "plain",
  [Severity.WARNING]: "warning",
  [Severity.ERROR]: "error",
  [Severity.HAZARD]: "hazard",
};

export function Findings(props: { findings: Finding[]; onLine?: (line: number) => void }) {
  const { findings, onLine } = props;
  if (!findings.length) return null;
  const worstFirst = [...findings].sort((a, b) => b.severity - a.severity);
  return (
    <ul class="findings">
      {worstFirst.map(({ severity, message, rule, line, count, source }) => (
        <li key={rule + line + message}>
          <span class={`badge ${SEVERITY_TONES[severity]}`}>{nameOf(Severity, severity)}</span>
          <div>
            {line > 0 && onLine && (
              <button type="button" class="link" onClick={() => onLine(line)}>
                Line {line}
              </button>
            )}
            {line > 0 && !onLine && `Line ${line}:`} {message}
            <small>
              {[rule, count > 1 && `${count} times`, source].filter(Boolean).join(" · ")}
            </small>
          </div>
        </li>
      ))}
    </ul>
  );
}

/** One answer: a cause, with the others that look the same from the bus. */
function Answer({ first, alike }: { first: Cause; alike: Cause[] }) {
  return (
    <li>
      <span class={`badge ${first.likelihood >= Likelihood.CERTAIN ? "error" : "plain"}`}>
        {nameOf(Likelihood, first.likelihood)}
      </span>
      <div>
        <strong>{alike.length > 1 ? "One of these:" : first.summary}</strong>
        {alike.length > 1 && (
          <ul class="alternatives">
            {alike.map(({ id, summary }) => (
              <li key={id}>{summary}</li>
            ))}
          </ul>
        )}
        <p>{first.evidence}</p>
        <p>
          <em>Next:</em> {first.decidingStep || first.nextStep}
        </p>
      </div>
    </li>
  );
}

export function Causes({ causes }: { causes: Cause[] }) {
  return (
    <ol class="findings causes">
      {causes.map((cause) => {
        const alike = causes.filter(({ id }) => id === cause.id || cause.looksLike.includes(id));
        return alike[0] === cause && <Answer key={cause.id} first={cause} alike={alike} />;
      })}
    </ol>
  );
}

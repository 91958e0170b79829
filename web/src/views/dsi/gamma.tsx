import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import type { CalculateGammaResponse } from "../../api/messages";
import { type Report, useAction, useObservation, useQuery } from "../../parts/calls";
import { useDraft, useResult } from "../../parts/drafts";
import { Button, Check, Form, NumberField, TextField } from "../../parts/fields";
import { Findings } from "../../parts/findings";
import { Card, Table } from "../../parts/layout";
import { Plot, type Series } from "../../parts/plot";
import { Empty, Loaded, Outcome } from "../../parts/states";
import { useValidity } from "../../parts/validity";
import { figure } from "../../words";
import { LivePicture } from "../panel/live-picture";
import type { PanelProps } from "../panel/summary";
import { Unkept } from "../profiles/unkept";

const POLARITIES = ["positive", "negative"] as const;
type Polarity = (typeof POLARITIES)[number];
type Codes = Record<Polarity, number[]>;

const CODE = { min: 0, max: 63, whole: true };
const LEVELS = Array.from({ length: 256 }, (_, level) => level);

function seriesOf(curves: CalculateGammaResponse[]): Series[] {
  const lines = curves.map(
    ({ curveV }, colour): Series => ({ label: POLARITIES[colour] ?? "", values: curveV, colour }),
  );
  const [{ curveV = [], tapLevels = [] } = {}] = curves;
  const taps = LEVELS.map((level) => (tapLevels.includes(level) ? (curveV[level] ?? null) : null));
  return [...lines, { label: "taps", style: "dots", colour: 0, values: taps }];
}

function Fit({ panel, onFit }: { panel: string; onFit(codes: number[]): void }) {
  const [text, setText] = useDraft(`${panel} gamma target`, "");
  const [errorV, setErrorV] = useResult<number>([text]);
  const action = useAction([text]);
  const fit = async () => {
    const hasDecimalCommas = /\d,\d/.test(text) && /\d[\s;]+\d/.test(text);
    const targetV = text
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map(Number);
    if (hasDecimalCommas || targetV.some(Number.isNaN))
      throw new Error("Give numbers with spaces between them, as in 0 0.4 1.");
    const fitted = await api.dsi.fitGamma({ panel, targetV });
    setErrorV(fitted.maxErrorV);
    onFit(fitted.codes);
    return fitted;
  };
  return (
    <Card title="Fit a curve">
      <p class="muted">Evenly spaced points from grey 0 to 255, as shares of the ladder's span.</p>
      <Form onSubmit={() => action.run(fit)}>
        <TextField
          label="Target"
          required
          placeholder="0 0.38 0.55 0.7 1"
          value={text}
          onChange={setText}
        />
        <Button>Fit</Button>
      </Form>
      {errorV !== undefined && <p>The fit is off by {figure(errorV * 100, 2)} % at worst.</p>}
      <Outcome action={action} />
    </Card>
  );
}

function Taps(props: {
  codes: Codes;
  levels: number[];
  onChange(polarity: Polarity, tap: number, code: number): void;
}) {
  return (
    <Table label="Gamma codes" columns={["Grey", "Positive", "Negative"]}>
      {props.codes.positive.map((_, tap) => (
        <tr key={tap}>
          <th scope="row">{props.levels[tap]}</th>
          {POLARITIES.map((polarity) => (
            <td key={polarity} class="phase">
              <NumberField
                unlabelled
                label={`${polarity} tap ${tap + 1}`}
                {...CODE}
                value={props.codes[polarity][tap]}
                onChange={(code) => props.onChange(polarity, tap, code)}
              />
            </td>
          ))}
        </tr>
      ))}
    </Table>
  );
}

export function Gamma({ panel: state }: PanelProps) {
  const panel = state.id;
  const [codes, setCodes] = useDraft<Codes | undefined>(`${panel} gamma`, undefined);
  const [held, observe] = useObservation<Report & Codes>(panel);
  const isHeld =
    !!held && POLARITIES.every((which) => String(held[which]) === String(codes?.[which]));
  const [together, setTogether] = useState(true);
  const reading = useAction();
  const action = useAction([codes], panel);
  const validity = useValidity();
  const curves = useQuery(
    async () =>
      codes &&
      Promise.all(
        POLARITIES.map((polarity) => api.dsi.calculateGamma({ panel, codes: codes[polarity] })),
      ),
    [codes],
  );
  const replace = (positive: number[], negative: number[]) => {
    validity.discardTyping();
    setCodes({ positive, negative });
  };
  const read = async () => {
    const answer = await reading.run(() => api.dsi.readGamma({ panel }));
    if (answer) replace(answer.positive, answer.negative);
    observe(answer);
  };
  const write = async () => {
    const answer = await action.submit(
      () => api.dsi.writeGamma({ panel, ...codes }),
      "Written. Unless you keep it, it lasts until the next reset.",
    );
    if (answer && codes) observe({ ...codes, stats: answer.stats });
  };
  const change = (polarity: Polarity, tap: number, code: number) => {
    const after = (which: Polarity) =>
      (codes?.[which] ?? []).map((old, at) =>
        at === tap && (together || which === polarity) ? code : old,
      );
    setCodes({ positive: after("positive"), negative: after("negative") });
  };
  const tools = (
    <>
      <Button onClick={read}>Read from the panel</Button>
      <Button tone="primary" disabled={!codes} onClick={write}>
        Write to the panel
      </Button>
    </>
  );
  return (
    <div class="columns">
      <div class="stack">
        <Card title="Gamma curve" tools={tools}>
          <Outcome action={reading} />
          <Outcome action={action} />
          {codes && !isHeld && (
            <p class="muted">These codes are your draft. The panel may hold others.</p>
          )}
          <Unkept panel={state} />
          {!codes && <Empty title="No codes yet">Read the panel's, or fit a curve.</Empty>}
          <Loaded query={curves}>
            {(value) =>
              value && (
                <>
                  <Plot
                    label="Gamma curves"
                    height={340}
                    x={LEVELS}
                    xLabel="Grey level"
                    yLabel="Share of the ladder"
                    yRange={[0, 1]}
                    series={seriesOf(value)}
                  />
                  <Findings
                    findings={value.find(({ findings }) => findings.length)?.findings ?? []}
                  />
                </>
              )
            }
          </Loaded>
        </Card>
        <Fit panel={panel} onFit={(fitted) => replace(fitted, fitted)} />
        <LivePicture panel={state} />
      </div>
      {codes && (
        <Card
          title="Codes"
          tools={<Check label="Edit both together" value={together} onChange={setTogether} />}
        >
          <Taps codes={codes} levels={curves.value?.[0]?.tapLevels ?? []} onChange={change} />
        </Card>
      )}
    </div>
  );
}

import { api } from "../../api/clients";
import type { MeasureResponse, ReadStatusResponse } from "../../api/messages";
import { useAction, useObservation } from "../../parts/calls";
import { Button } from "../../parts/fields";
import { Card, Facts } from "../../parts/layout";
import { Outcome } from "../../parts/states";
import { sentence } from "../../words";
import type { PanelProps } from "./summary";

type Answer = MeasureResponse | ReadStatusResponse;

export function Readings({ panel }: PanelProps) {
  const action = useAction([], panel.id);
  const [answer, observe, isGone] = useObservation<Answer>(panel.id);
  const readings = answer?.readings ?? [];
  const read = (call: () => Promise<Answer>) => action.run(call).then(observe);
  return (
    <Card title="Measure">
      <div class="row">
        <Button onClick={() => read(() => api.panels.readStatus({ panel: panel.id }))}>
          Status
        </Button>
        {panel.measurements.map(({ name, description }) => (
          <span key={name} title={description}>
            <Button onClick={() => read(() => api.panels.measure({ panel: panel.id, name }))}>
              {sentence(name)}
            </Button>
          </span>
        ))}
      </div>
      <Outcome action={action} />
      {isGone && <p class="muted">The last readings may no longer hold. Read them again.</p>}
      {readings.length > 0 && (
        <Facts facts={readings.map(({ name, text }) => [sentence(name), text])} />
      )}
    </Card>
  );
}

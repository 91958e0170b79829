import { api } from "../../api/clients";
import { connectionSerial } from "../../api/live";
import { useAction } from "../../parts/calls";
import { useResult } from "../../parts/drafts";
import { Button } from "../../parts/fields";
import { Card } from "../../parts/layout";
import { Outcome } from "../../parts/states";
import { figure } from "../../words";
import type { PanelProps } from "../panel/summary";
import { Unkept } from "../profiles/unkept";

const VCOM = "vcom";

export function Vcom({ panel }: PanelProps) {
  const [measuredV, setMeasuredV] = useResult<number>([connectionSerial.value]);
  const action = useAction([], panel.id);
  const request = { panel: panel.id, name: VCOM };
  const present = panel.controls.find(({ name }) => name === VCOM)?.value?.value;
  const isOverridden =
    panel.controls.find(({ name }) => name === "otp_waveform")?.value?.value.value === true;
  const measure = async () => {
    const value = (await action.run(() => api.panels.measure(request)))?.readings[0]?.value;
    setMeasuredV(value?.case === "number" ? value.value : undefined);
  };
  const adopt = (value: number) =>
    action.run(
      () => api.panels.setControl({ ...request, value: { value: { case: "number", value } } }),
      isOverridden ? "The register is written." : "VCOM is set.",
    );
  const tools = (
    <Button disabled={action.busy} onClick={measure}>
      Measure VCOM
    </Button>
  );
  return (
    <Card title="VCOM" tools={tools}>
      <p>
        {isOverridden
          ? "The waveform in the OTP sets VCOM for a full refresh."
          : present?.case === "number"
            ? `Set to ${figure(present.value)} V.`
            : "Its present level is not known."}
      </p>
      {measuredV !== undefined && (
        <div class="row">
          <output>Measured {figure(measuredV)} V.</output>
          <Button onClick={() => adopt(measuredV)}>Use this level</Button>
        </div>
      )}
      <Outcome action={action} />
      {measuredV !== undefined && <Unkept panel={panel} />}
    </Card>
  );
}

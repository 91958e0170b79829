// The lit part of the glass, drawn to scale, beside the chip's built-in patterns.
import { api } from "../../api/clients";
import { type ActiveArea, Capability, type Panel, Scaler } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { useDraft } from "../../parts/drafts";
import { Button, NumberField, Select } from "../../parts/fields";
import { Card } from "../../parts/layout";
import { Loaded, Outcome } from "../../parts/states";
import { choicesOf } from "../../words";
import { Controls } from "../panel/controls";
import { LivePicture } from "../panel/live-picture";
import { can, type PanelProps, workSerial } from "../panel/summary";

const numbersOf = ({ width, height }: Panel) =>
  [
    ["width", "Width", { min: 1, max: width, whole: true }],
    ["height", "Height", { min: 1, max: height, whole: true }],
    ["startXPx", "Start x", {}],
    ["startYPx", "Start y", {}],
    ["shiftXPx", "Shift x", {}],
    ["shiftYPx", "Shift y", {}],
  ] as const;
const MARGIN_PX = 40;

function Drawing({ panel, area }: { panel: Panel; area: ActiveArea }) {
  const size = { width: area.width || panel.width, height: area.height || panel.height };
  const lit = { x: area.startXPx + area.shiftXPx, y: area.startYPx + area.shiftYPx };
  const box = [-MARGIN_PX, -MARGIN_PX, panel.width + 2 * MARGIN_PX, panel.height + 2 * MARGIN_PX];
  const caption = `${size.width}×${size.height} at ${lit.x}, ${lit.y}`;
  return (
    <figure>
      <svg class="area" viewBox={box.join(" ")} role="img" aria-label={`The lit area: ${caption}`}>
        <rect class="whole" width={panel.width} height={panel.height} />
        <rect class="lit" {...lit} {...size} />
        <rect class="unshifted" x={area.startXPx} y={area.startYPx} {...size} />
        <text x={lit.x + size.width / 2} y={lit.y + size.height / 2} font-size={panel.width / 24}>
          {caption}
        </text>
      </svg>
      <figcaption>To scale. The dashed outline is the area before its shift.</figcaption>
    </figure>
  );
}

function AreaEditor({ panel, held }: PanelProps & { held: ActiveArea }) {
  const [edits, setEdits] = useDraft<Partial<ActiveArea>>(`${panel.id} area`, {});
  const [applied, setApplied] = useDraft(`${panel.id} applied area`, edits);
  const action = useAction([edits], panel.id);
  const pending = edits === applied ? {} : edits;
  const area = { ...held, ...pending };
  const apply = async () => {
    if (await action.submit(() => api.dsi.setActiveArea({ panel: panel.id, area }), "Set."))
      setApplied(edits);
  };
  return (
    <>
      <Drawing panel={panel} area={area} />
      <div class="field-grid">
        {numbersOf(panel).map(([key, label, bounds]) => (
          <NumberField
            key={key}
            label={label}
            {...bounds}
            value={area[key]}
            onChange={(value) => setEdits({ ...pending, [key]: value })}
          />
        ))}
        <Select
          label="Scaler"
          choices={choicesOf(Scaler)}
          value={area.scaler || Scaler.OFF}
          onChange={(scaler) => setEdits({ ...pending, scaler })}
        />
      </div>
      <div class="row">
        <Button tone="primary" onClick={apply}>
          Set the area
        </Button>
        <span class="muted">{`The video must now be ${held.inputWidth}×${held.inputHeight}.`}</span>
      </div>
      <Outcome action={action} />
    </>
  );
}

function Area({ panel }: PanelProps) {
  const held = useQuery(
    () => api.dsi.getActiveArea({ panel: panel.id }),
    [workSerial(panel), panel.pictureSerial],
  );
  return (
    <Card title="Active area and pixel shift">
      <Loaded query={held}>{({ area }) => area && <AreaEditor panel={panel} held={area} />}</Loaded>
      <p class="muted">This lasts until the panel's next reset. A profile cannot keep it.</p>
    </Card>
  );
}

const selfTestOf = ({ controls }: Panel) => controls.filter(({ group }) => group === "Self-test");

/** Names what the view has for this panel; empty if that is nothing. */
export function glassTitle(panel: Panel) {
  const hasSelfTest = can(panel, Capability.DSI) && selfTestOf(panel).length > 0;
  if (can(panel, Capability.ACTIVE_AREA)) return hasSelfTest ? "Area and self-test" : "Area";
  return hasSelfTest ? "Self-test" : "";
}

export function Glass({ panel }: PanelProps) {
  return (
    <div class="halves">
      <div class="stack">
        <LivePicture panel={panel} />
        <Controls panel={panel} title="Built-in self-test" controls={selfTestOf(panel)} />
      </div>
      {can(panel, Capability.ACTIVE_AREA) && <Area panel={panel} />}
    </div>
  );
}

import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import {
  type CalculateTimingResponse,
  PixelFormat,
  type TimingCheck,
  type TimingExport,
  VideoMode,
  type VideoTiming,
} from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { type Bounds, Button, NumberField, Select, useDraftFields } from "../../parts/fields";
import { Findings } from "../../parts/findings";
import { Card, Code, Table } from "../../parts/layout";
import { Loaded, Outcome, WhileValid } from "../../parts/states";
import { useValidity } from "../../parts/validity";
import { choicesOf, figure, sentence } from "../../words";
import type { PanelProps } from "../panel/summary";
import { changeSettings, Unkept } from "../profiles/unkept";

const HZ_PER_MHZ = 1e6;

/** A mode as one flat row of fields; 0 leaves a field to the profile or the datasheet. */
const flatten = (timing?: VideoTiming) => ({
  width: timing?.width ?? 0,
  height: timing?.height ?? 0,
  refreshHz: timing?.refreshHz ?? 0,
  pixelClockMhz: (timing?.pixelClockHz ?? 0) / HZ_PER_MHZ,
  lanes: timing?.lanes ?? 0,
  hFront: timing?.horizontal?.frontPorch ?? 0,
  hSync: timing?.horizontal?.sync ?? 0,
  hBack: timing?.horizontal?.backPorch ?? 0,
  vFront: timing?.vertical?.frontPorch ?? 0,
  vSync: timing?.vertical?.sync ?? 0,
  vBack: timing?.vertical?.backPorch ?? 0,
  laneRateMbps: timing?.laneRateMbps ?? 0,
  compressionRatio: 0,
  pixelFormat: timing?.pixelFormat ?? PixelFormat.UNSPECIFIED,
  videoMode: timing?.videoMode ?? VideoMode.UNSPECIFIED,
});
type Mode = ReturnType<typeof flatten>;

// None starts at 0, which the server would take as "not given".
const COUNT = { min: 1, max: 8192, whole: true };
const NUMBERS: [keyof Mode, string, Bounds][] = [
  ["width", "Width", COUNT],
  ["height", "Height", COUNT],
  ["refreshHz", "Refresh (Hz)", { min: 1, max: 1000 }],
  ["pixelClockMhz", "Pixel clock (MHz)", { min: 1, max: 1000 }],
  ["lanes", "Lanes", { ...COUNT, max: 4 }],
  ["hFront", "H front porch", COUNT],
  ["hSync", "H sync", COUNT],
  ["hBack", "H back porch", COUNT],
  ["vFront", "V front porch", COUNT],
  ["vSync", "V sync", COUNT],
  ["vBack", "V back porch", COUNT],
  ["laneRateMbps", "Lane rate (Mbit/s)", { min: 1 }],
  ["compressionRatio", "Compression ratio", { min: 1 }],
];

/** Each follows from the other, so a value for one empties the other. */
const RIVALS: Partial<Record<keyof Mode, keyof Mode>> = {
  refreshHz: "pixelClockMhz",
  pixelClockMhz: "refreshHz",
};

const hertz = (megahertz: number) => Math.round(megahertz * HZ_PER_MHZ);

function calculate(panel: string, mode: Mode) {
  const { hFront, hSync, hBack, vFront, vSync, vBack, compressionRatio, pixelClockMhz, ...rest } =
    mode;
  const horizontal = { frontPorch: hFront, sync: hSync, backPorch: hBack };
  const vertical = { frontPorch: vFront, sync: vSync, backPorch: vBack };
  return api.dsi.calculateTiming({
    panel,
    timing: { ...rest, horizontal, vertical, pixelClockHz: hertz(pixelClockMhz) },
    compressionRatio,
  });
}

const KEYS: Partial<Record<keyof Mode, string>> = {
  refreshHz: "refresh_hz",
  pixelClockMhz: "pixel_clock_hz",
  hFront: "horizontal_front_porch_px",
  hSync: "horizontal_sync_px",
  hBack: "horizontal_back_porch_px",
  vFront: "vertical_front_porch_lines",
  vSync: "vertical_sync_lines",
  vBack: "vertical_back_porch_lines",
  laneRateMbps: "lane_rate_mbps",
  compressionRatio: "compression_ratio",
  pixelFormat: "pixel_format",
  videoMode: "video_mode",
};

/** The fields that are filled in, as a profile's settings. */
function settingsOf(mode: Mode) {
  const names = {
    pixelFormat: PixelFormat[mode.pixelFormat],
    videoMode: VideoMode[mode.videoMode],
  };
  const texts = { ...mode, ...names, pixelClockMhz: hertz(mode.pixelClockMhz) };
  const given = (Object.keys(mode) as (keyof Mode)[]).filter((field) => mode[field]);
  const pairs = given.map((field) => [
    KEYS[field] ?? field,
    String(texts[field]).toLowerCase().replace("_", "-"),
  ]);
  // A profile's pixel clock would take the place of the refresh rate.
  return Object.fromEntries(mode.refreshHz ? [...pairs, ["pixel_clock_hz", ""]] : pairs);
}

function Limit({ check: { name, value, min, max, unit, ok } }: { check: TimingCheck }) {
  const fraction = max > min ? (value - min) / (max - min) : undefined;
  return (
    <tr>
      <th scope="row">{sentence(name)}</th>
      <td class="figure">{`${figure(value)} ${unit}`}</td>
      <td class="figure muted">
        {max ? `${figure(min)} to ${figure(max)}` : min > 0 && `${figure(min)} or more`}
      </td>
      <td class="about">
        {fraction !== undefined && (
          <div class="gauge">
            <span
              class={ok ? "good" : "error"}
              style={{ left: `${100 * Math.max(-0.08, Math.min(1.08, fraction))}%` }}
            />
          </div>
        )}
      </td>
      <td>
        <span class={`badge ${ok ? "good" : "error"}`}>{ok ? "Within" : "Outside"}</span>
      </td>
    </tr>
  );
}

function Exports({ exports }: { exports: TimingExport[] }) {
  const [format, setFormat] = useState("drm");
  const choices = exports.map((item): [string, string] => [item.format, item.format]);
  return (
    <Card
      title="As code"
      tools={
        <Select
          unlabelled
          label="Code format"
          choices={choices}
          value={format}
          onChange={setFormat}
        />
      }
    >
      <Code text={exports.find((item) => item.format === format)?.text ?? ""} />
    </Card>
  );
}

function verdictOf({ fits, findings }: CalculateTimingResponse): string {
  if (!fits) return "This mode is outside the chip's limits.";
  return findings.some(({ rule }) => rule === "timing.no-limits")
    ? "This mode breaks no known limit, but not all limits are known."
    : "The chip takes this mode.";
}

function Limits({
  result,
  onAdopt,
}: {
  result: CalculateTimingResponse;
  onAdopt(mode: Mode): void;
}) {
  const { nearest, checks, findings } = result;
  return (
    <>
      <div class="row spread">
        <output class="headline" aria-label="Verdict">
          {verdictOf(result)}
        </output>
        {nearest && (
          <Button onClick={() => onAdopt({ ...flatten(nearest), pixelClockMhz: 0 })}>
            Take the nearest that fits
          </Button>
        )}
      </div>
      <Table label="Limits" columns={["Figure", "This mode", "Allowed", "Margin", "Result"]}>
        {checks.map((check) => (
          <Limit key={check.name} check={check} />
        ))}
      </Table>
      <Findings findings={findings} />
    </>
  );
}

export function Timing({ panel }: PanelProps) {
  const [mode, bind, setMode] = useDraftFields(`${panel.id} timing`, flatten());
  const result = useQuery(() => calculate(panel.id, mode), [mode], 150);
  const filled = flatten(result.value?.timing);
  const validity = useValidity();
  const replace = (next: Mode) => {
    validity.discardTyping();
    setMode(next);
  };
  const action = useAction([mode]);
  const settings = settingsOf({
    ...mode,
    width: mode.width === panel.width ? 0 : mode.width,
    height: mode.height === panel.height ? 0 : mode.height,
  });
  const use = () =>
    action.submit(() => changeSettings(panel, settings), "The panel has this mode.");
  const tools = <Button onClick={() => replace(flatten())}>Empty the fields</Button>;
  return (
    <div class="columns reversed">
      <div class="stack">
        <Card title="Video mode" tools={tools}>
          <div class="field-grid">
            {NUMBERS.map(([key, label, bounds]) => {
              const { value, onChange } = bind(key);
              const rival = RIVALS[key];
              const change = (next: number) =>
                rival ? setMode({ ...mode, [rival]: 0, [key]: next }) : onChange(next);
              const placeholder = filled[key] ? figure(filled[key]) : "none";
              return (
                <NumberField
                  key={key}
                  label={label}
                  {...bounds}
                  placeholder={placeholder}
                  value={value || undefined}
                  onChange={change}
                  onClear={() => onChange(0)}
                />
              );
            })}
            <Select
              label="Pixel format"
              choices={choicesOf(PixelFormat)}
              {...bind("pixelFormat")}
              value={mode.pixelFormat || filled.pixelFormat}
            />
            <Select
              label="Line format"
              choices={choicesOf(VideoMode)}
              {...bind("videoMode")}
              value={mode.videoMode || filled.videoMode}
            />
          </div>
          <p class="muted">
            An empty field comes from the panel's settings or the datasheet. As in Linux, a back
            porch excludes its sync pulse.
          </p>
          <Button tone="primary" disabled={Object.keys(settings).length === 0} onClick={use}>
            Use on this panel
          </Button>
          <Outcome action={action} />
          <Unkept panel={panel} />
        </Card>
      </div>
      <div class="stack">
        <Card title="Against the datasheet">
          <WhileValid>
            <Loaded query={result}>{(value) => <Limits result={value} onAdopt={replace} />}</Loaded>
          </WhileValid>
        </Card>
        {result.value && !validity.problem && <Exports exports={result.value.exports} />}
      </div>
    </div>
  );
}

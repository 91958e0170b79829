import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Colours, type Panel, Source } from "../../api/messages";
import { Button, Check, Select } from "../../parts/fields";
import { download } from "../../parts/files";
import { Card } from "../../parts/layout";
import { Picture, useSnapshot } from "../../parts/picture";
import { Failure } from "../../parts/states";
import { choicesOf, hexNumber } from "../../words";
import { type PanelProps, provenance } from "./summary";
import { TONE_FILTER, type Tone, ToneFilter, useTone } from "./tone";

interface Point {
  x: number;
  y: number;
}

/** A panel up to this size is enlarged so much to fit that smoothing would blur its pixels. */
const SMALL_PANEL_PX = 256;

const ZOOMS: [number, string][] = [
  [0, "Fit"],
  ...[1, 2, 4, 8, 16].map((zoom): [number, string] => [zoom, `${zoom}×`]),
];
const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const INKS: Record<string, string> = { "#000000": "black", "#FFFFFF": "white", "#FF0000": "red" };
const GREY16_STEP = 17;

function describePixel(panel: Panel, image: HTMLImageElement, { x, y }: Point) {
  const pen = new OffscreenCanvas(1, 1).getContext("2d");
  pen?.drawImage(image, -x, -y);
  const [red = 0, green = 0, blue = 0] = pen?.getImageData(0, 0, 1, 1).data ?? [];
  const colour = `#${hexNumber((red << 16) | (green << 8) | blue, 6)}`;
  const place = `x ${x}, y ${y}`;
  if (panel.colours === Colours.GREY16) return `${place}: level ${Math.round(red / GREY16_STEP)}`;
  if (panel.colours === Colours.RGB) return `${place}: ${colour} (${red}, ${green}, ${blue})`;
  return `${place}: ${INKS[colour] ?? `${colour}, not fully driven`}`;
}

const within = (value: number, size: number) => Math.max(0, Math.min(size - 1, Math.floor(value)));

function Viewer({
  panel,
  png,
  zoom,
  tone,
}: PanelProps & { png?: Uint8Array; zoom: number; tone?: Tone }) {
  const sheet = useRef<HTMLDivElement>(null);
  const marker = useRef<HTMLDivElement>(null);
  const [probe, setProbe] = useState<Point>();
  const [loaded, setLoaded] = useState<{ image: HTMLImageElement }>();
  const { width, height } = panel;
  const moveTo = (x: number, y: number) => setProbe({ x: within(x, width), y: within(y, height) });

  const point = (event: PointerEvent) => {
    const box = sheet.current?.getBoundingClientRect();
    if (!box) return;
    moveTo(
      ((event.clientX - box.x) / box.width) * width,
      ((event.clientY - box.y) / box.height) * height,
    );
  };
  const step = (event: KeyboardEvent) => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    const stride = event.shiftKey ? 10 : 1;
    moveTo((probe?.x ?? 0) + arrow.x * stride, (probe?.y ?? 0) + arrow.y * stride);
    requestAnimationFrame(() =>
      marker.current?.scrollIntoView({ block: "nearest", inline: "nearest" }),
    );
  };
  useLayoutEffect(() => {
    const viewer = sheet.current?.parentElement;
    const { x, y } = probe ?? { x: 0, y: 0 };
    viewer?.scrollTo(x * zoom - viewer.clientWidth / 2, y * zoom - viewer.clientHeight / 2);
  }, [zoom]);

  const isEnlarged = zoom > 0 || Math.max(width, height) <= SMALL_PANEL_PX;
  const size = zoom ? `${width * zoom}px` : `min(100%, var(--viewer-height) * ${width / height})`;
  return (
    <figure>
      <div
        class={isEnlarged ? "viewer zoomed" : "viewer"}
        role="application"
        aria-label="Pixel probe; move it with the arrow keys"
        tabIndex={0}
        onKeyDown={step}
      >
        <div
          ref={sheet}
          class="sheet"
          style={{
            width: size,
            aspectRatio: `${width} / ${height}`,
            "--tone": tone ? `url(#${TONE_FILTER})` : "none",
          }}
          onPointerMove={point}
          onPointerDown={point}
        >
          <Picture
            png={png}
            label={`The picture on ${panel.id}`}
            onLoad={(image) => setLoaded({ image })}
          />
          {probe && zoom > 1 && (
            <div
              ref={marker}
              class="probe"
              style={{ left: probe.x * zoom, top: probe.y * zoom, width: zoom, height: zoom }}
            />
          )}
        </div>
      </div>
      {tone && <ToneFilter tone={tone} />}
      <figcaption class="row spread">
        <span>{provenance(panel)}</span>
        <output class="figure" aria-label="Pixel value">
          {probe && loaded
            ? describePixel(panel, loaded.image, probe)
            : "Point at a pixel for its value"}
        </output>
      </figcaption>
    </figure>
  );
}

export function LivePicture({ panel }: PanelProps) {
  const [source, setSource] = useState(Source.GLASS);
  const [zoom, setZoom] = useState(0);
  const { value, error } = useSnapshot(panel, source);
  const [isIdeal, setIdeal] = useState(false);
  const effect = useTone(panel);
  const tone = source === Source.GLASS ? effect : undefined;
  const tools = (
    <>
      <Select
        unlabelled
        label="Source"
        choices={choicesOf(Source)}
        value={source}
        onChange={setSource}
      />
      <Select unlabelled label="Zoom" choices={ZOOMS} value={zoom} onChange={setZoom} />
      <Button disabled={!value} onClick={() => value && download(`${panel.id}.png`, value.png)}>
        Save PNG
      </Button>
    </>
  );
  return (
    <Card title="Live picture" tools={tools}>
      {error && <Failure error={error} />}
      <Viewer panel={panel} png={value?.png} zoom={zoom} tone={isIdeal ? undefined : tone} />
      {tone && (
        <div class="row spread">
          <small>{isIdeal ? "The picture has ideal colours." : tone.caption}</small>
          <Check label="Ideal colours" value={isIdeal} onChange={setIdeal} />
        </div>
      )}
    </Card>
  );
}

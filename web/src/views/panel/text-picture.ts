import { Capability, type Panel } from "../../api/messages";
import { can } from "./summary";

const LINE_SPACING = 1.2;
const FILL = 0.9;
const MAX_WORD_EMS = 12;
const MIN_PX = 6;
const SHRINK = 0.95;

/** Breaks at spaces. A word that is wider than a line is cut only if `mayCut`. */
function wrap(paragraph: string, fits: (line: string) => boolean, mayCut: boolean) {
  const pieces = paragraph
    .split(/(?<= )/)
    .flatMap((word) => (mayCut && !fits(word) ? [...word] : [word]));
  const lines: string[] = [];
  let line = "";
  for (const piece of pieces) {
    if (line && !fits((line + piece).trimEnd())) {
      lines.push(line.trimEnd());
      line = "";
    }
    line += piece;
  }
  return [...lines, line.trimEnd()];
}

/** Leaves the pen with the largest font in which the wrapped text fits. */
function layOut(pen: OffscreenCanvasRenderingContext2D, text: string) {
  const [width, height] = [FILL * pen.canvas.width, FILL * pen.canvas.height];
  const fits = (line: string) => pen.measureText(line).width <= width;
  for (let sizePx = height / LINE_SPACING; ; sizePx *= SHRINK) {
    pen.font = `bold ${Math.floor(sizePx)}px sans-serif`;
    const mayCut = sizePx * MAX_WORD_EMS < width || sizePx <= MIN_PX;
    const lines = text.split("\n").flatMap((paragraph) => wrap(paragraph, fits, mayCut));
    if (lines.length * sizePx * LINE_SPACING <= height && lines.every(fits))
      return { lines, sizePx };
    if (sizePx <= MIN_PX) throw new Error("This text is too long for the panel. Shorten it.");
  }
}

/** A PNG file of the panel's size, with the text as large as fits. */
export async function drawText(panel: Panel, text: string, turned: boolean): Promise<Uint8Array> {
  const [width, height] = turned ? [panel.height, panel.width] : [panel.width, panel.height];
  const canvas = new OffscreenCanvas(width, height);
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("This browser cannot draw text. Send a picture instead.");
  const { lines, sizePx } = layOut(pen, text);

  const isPaper = can(panel, Capability.WAVEFORMS);
  pen.fillStyle = isPaper ? "white" : "black";
  pen.fillRect(0, 0, width, height);
  pen.fillStyle = isPaper ? "black" : "white";
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  lines.forEach((line, index) => {
    const linesFromMiddle = index - (lines.length - 1) / 2;
    pen.fillText(line, width / 2, height / 2 + linesFromMiddle * sizePx * LINE_SPACING);
  });
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}

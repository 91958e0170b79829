// The voltages and the frame rate that a waveform runs at.
import type { DriveSupply } from "../../api/messages";
import { figure } from "../../words";

export const LEVELS = [
  { key: "vshV", name: "VSH", unit: "V", control: "vsh" },
  { key: "vslV", name: "VSL", unit: "V", control: "vsl" },
  { key: "vshrV", name: "VSHR", unit: "V", control: "vshr" },
  { key: "vcomV", name: "VCOM", unit: "V", control: "vcom" },
  { key: "frameRateHz", name: "Frame rate", unit: "Hz", control: "frame_rate" },
] as const;

export interface Difference {
  name: string;
  about?: string;
  first: string;
  second: string;
}

/** Each level's name and its value in words. */
export const levelsOf = (supply?: DriveSupply) =>
  LEVELS.map(({ key, name, unit }): [string, string] => [
    name,
    `${figure(supply?.[key] ?? 0)} ${unit}`,
  ]);

export function levelDifferences(first?: DriveSupply, second?: DriveSupply): Difference[] {
  const others = new Map(levelsOf(second));
  return levelsOf(first)
    .map(([name, text]) => ({ name, first: text, second: others.get(name) ?? "" }))
    .filter((level) => level.first !== level.second);
}

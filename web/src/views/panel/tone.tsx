// A rough idea of what brightness and gamma do to the picture. Snapshots have ideal colours.
import { api } from "../../api/clients";
import { type Panel, Power } from "../../api/messages";
import { useQuery } from "../../parts/calls";
import { figure } from "../../words";
import { useChanges } from "../profiles/unkept";

export const TONE_FILTER = "tone";
const SCREEN_GAMMA = 2.2;

export interface Tone {
  /** What each of evenly spaced greys becomes, from 0 to 1. */
  table: number[];
  caption: string;
}

/** The grey to which the usual curve gives the voltage that the new one gives to each grey. */
async function compareCurves(panel: string, usualCodes: string, newCodes: string) {
  const curveOf = async (text: string) =>
    (await api.dsi.calculateGamma({ panel, codes: text.trim().split(/\s+/).map(Number) })).curveV;
  const [usual, changed] = await Promise.all([curveOf(usualCodes), curveOf(newCodes)]);
  return changed.map((volts) => {
    const distances = usual.map((other) => Math.abs(other - volts));
    return distances.indexOf(Math.min(...distances)) / (usual.length - 1);
  });
}

/** Nothing while the ideal colours are as near as we can get. */
export function useTone({ id, controls, power }: Panel): Tone | undefined {
  const { value, profileValue } =
    useChanges().value?.changes.find(({ key }) => key === "gamma.positive") ?? {};
  const curve = useQuery(
    async () => (value && profileValue ? compareCurves(id, profileValue, value) : undefined),
    [value, profileValue],
  ).value;
  const brightness = controls.find(({ name }) => name === "brightness")?.value?.value;
  const percent = brightness?.case === "number" ? brightness.value : 100;
  const effects = [
    percent < 100 && `${figure(percent, 2)} % brightness`,
    curve && "the gamma that differs from the profile's",
  ].filter(Boolean);
  if (power !== Power.ON || effects.length === 0) return undefined;
  const scale = (percent / 100) ** (1 / SCREEN_GAMMA);
  return {
    table: (curve ?? [0, 1]).map((grey) => grey * scale),
    caption: `The effect of ${effects.join(" and ")} is approximate. Pixel values and saved pictures have ideal colours.`,
  };
}

export function ToneFilter({ tone }: { tone: Tone }) {
  const transfer = { type: "table", tableValues: tone.table.join(" ") };
  return (
    <svg class="unseen" aria-hidden="true">
      <filter id={TONE_FILTER} color-interpolation-filters="sRGB">
        <feComponentTransfer>
          <feFuncR {...transfer} />
          <feFuncG {...transfer} />
          <feFuncB {...transfer} />
        </feComponentTransfer>
      </filter>
    </svg>
  );
}

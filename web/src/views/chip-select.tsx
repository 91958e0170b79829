import { ChipSelect, type Panel } from "../api/messages";
import { Select } from "../parts/fields";

const CHIPS: [ChipSelect, string][] = [
  [ChipSelect.FIRST, "First (master, left)"],
  [ChipSelect.SECOND, "Second (slave, right)"],
];

/** Nothing, for a panel with one chip. */
export function ChipField(props: {
  panel: Panel;
  value: ChipSelect;
  onChange(chip: ChipSelect): void;
}) {
  return props.panel.chipCount > 1 ? <Select label="Chip" choices={CHIPS} {...props} /> : null;
}

export const firstChip = (panel: Panel) =>
  panel.chipCount > 1 ? ChipSelect.FIRST : ChipSelect.UNSPECIFIED;

export const chipLabel = (chipSelect: ChipSelect) =>
  CHIPS.find(([value]) => value === chipSelect)?.[1];

/** Such as "the JD79686A of epaper". */
export function chipName({ id, chip }: Panel, chipSelect: ChipSelect) {
  const which = chipLabel(chipSelect)?.toLowerCase();
  return ["the", which, chip.toUpperCase(), "of", id].filter(Boolean).join(" ");
}

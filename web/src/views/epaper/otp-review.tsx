// What an image holds, in words, and where that is not what the panel runs with now.
import { ConnectError } from "@connectrpc/connect";
import { api } from "../../api/clients";
import {
  type ChipSelect,
  DriveLevel,
  type OtpBank,
  Transition,
  type Waveform,
  type WaveformTable,
} from "../../api/messages";
import { Table } from "../../parts/layout";
import { counted, figure, nameOf, utf8 } from "../../words";
import { type Difference, levelDifferences, levelsOf } from "./levels";
import { rangeName } from "./otp-map";

export interface Chip {
  panel: string;
  chipSelect: ChipSelect;
}

export interface Review {
  bank: OtpBank;
  /** The image's value is first, and the running panel's second. */
  differences: Difference[];
  /** Why the comparison is not complete. */
  gaps: string[];
}

const IDLE_LEVELS = [DriveLevel.GROUND, DriveLevel.FLOATING];

/** Each frame's level, as one digit. */
const framesOf = (table?: WaveformTable) =>
  (table?.groups ?? [])
    .map(({ phases, repeats }) =>
      phases
        .map(({ level, frames }) => String(level).repeat(frames))
        .join("")
        .repeat(repeats),
    )
    .join("");

function otherTables(stored?: Waveform, running?: Waveform) {
  const tables = stored?.tables ?? [];
  // A cold range ends with VCOM floating. The running panel is given that end too when it is cold.
  const isCold = tables.some((table) => framesOf(table).endsWith(String(DriveLevel.FLOATING)));
  const drive = (table?: WaveformTable) => {
    const frames = framesOf(table);
    let end = frames.length;
    while (isCold && IDLE_LEVELS.includes(Number(frames[end - 1]))) end--;
    return frames.slice(0, end);
  };
  const held = new Map(running?.tables.map((table) => [table.transition, table]));
  return tables
    .filter((table) => drive(table) !== drive(held.get(table.transition)))
    .map(({ transition }) => nameOf(Transition, transition));
}

async function waveformDifferences({ panel }: Chip, { ranges }: OtpBank) {
  const { waveform: running, analysis } = await api.waveforms.readWaveform({ panel });
  const runningFrames = counted(analysis?.frames ?? 0, "frame");
  return ranges.flatMap(({ waveform, frames }, index) => {
    const found = levelDifferences(waveform?.supply, running?.supply);
    const tables = otherTables(waveform, running);
    if (tables.length) {
      const second = `${runningFrames}, with other phases in: ${tables.join(", ")}`;
      found.push({ name: "Waveform", first: counted(frames, "frame"), second });
    }
    return found.map((difference) => ({ ...difference, about: rangeName(ranges, index) }));
  });
}

async function registerDifferences(chip: Chip, { defaults }: OtpBank) {
  if (!defaults) return [];
  const { registers } = await api.registers.listRegisters(chip);
  const { steps } = await api.scripts.explainScript({ panel: chip.panel, script: utf8(defaults) });
  return steps.flatMap(({ register, fields }) => {
    const held = registers.find(({ name }) => name === register)?.fields ?? [];
    return fields.flatMap(({ name, text }): Difference[] => {
      const running = held.find((field) => field.name === name);
      if (!running?.text || running.text === text) return [];
      const about = running.description;
      return [{ name: `${register} ${name}`, about, first: text, second: running.text }];
    });
  });
}

export async function reviewImage(chip: Chip, image: Uint8Array): Promise<Review> {
  const [bank] = (await api.otp.parseOtp({ panel: chip.panel, dump: image })).banks;
  if (!bank) throw new Error("The image holds no bank.");
  const review: Review = { bank, differences: [], gaps: [] };
  for (const [what, compare] of [
    ["waveform", waveformDifferences],
    ["registers", registerDifferences],
  ] as const) {
    try {
      review.differences.push(...(await compare(chip, bank)));
    } catch (reason) {
      const why = ConnectError.from(reason).rawMessage;
      review.gaps.push(`The panel's ${what} could not be compared with the image: ${why}`);
    }
  }
  return review;
}

export function ImageReview({ review: { bank, differences, gaps } }: { review: Review }) {
  return (
    <>
      <ul>
        <li>Version {bank.version}.</li>
        {bank.ranges.map(({ slot, waveform, frames, durationS }, index) => (
          <li key={slot}>
            {`${rangeName(bank.ranges, index)}: ${counted(frames, "frame")} in ${figure(durationS)} s. `}
            {levelsOf(waveform?.supply)
              .map((level) => level.join(" "))
              .join(", ")}
            .
          </li>
        ))}
      </ul>
      {gaps.map((gap) => (
        <p key={gap}>{gap}</p>
      ))}
      {differences.length + gaps.length === 0 && <p>The panel runs with the same values now.</p>}
      {differences.length > 0 && (
        <>
          <strong>The image differs from the panel as it runs now.</strong>
          <Table label="Image and panel" columns={["Setting", "Will be burned", "Panel now"]}>
            {differences.map(({ name, about, first, second }) => (
              <tr key={name + about}>
                <th scope="row">
                  {name} <small>{about}</small>
                </th>
                <td class="wraps">{first}</td>
                <td class="wraps">{second}</td>
              </tr>
            ))}
          </Table>
        </>
      )}
    </>
  );
}

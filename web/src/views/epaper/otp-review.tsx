// What an image holds, in words, and where that is not what the panel runs with now.
import { ConnectError } from "@connectrpc/connect";
import { api } from "../../api/clients";
import { type ChipSelect, type OtpBank, Transition, type Waveform } from "../../api/messages";
import { Facts, Table } from "../../parts/layout";
import { counted, figure, hex, nameOf, utf8 } from "../../words";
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

function otherTables(stored?: Waveform, running?: Waveform) {
  const held = new Map(running?.tables.map(({ transition, raw }) => [transition, hex(raw)]));
  return (stored?.tables ?? [])
    .filter(({ transition, raw }) => held.get(transition) !== hex(raw))
    .map(({ transition }) => nameOf(Transition, transition));
}

async function waveformDifferences({ panel }: Chip, { ranges }: OtpBank) {
  const { waveform: running, analysis } = await api.waveforms.readWaveform({ panel });
  return ranges.flatMap(({ waveform, frames }, index) => {
    const found = levelDifferences(waveform?.supply, running?.supply);
    const tables = otherTables(waveform, running);
    if (tables.length) {
      found.push({
        name: "Waveform",
        first: counted(frames, "frame"),
        second: `${counted(analysis?.frames ?? 0, "frame")}, with other phases in: ${tables.join(", ")}`,
      });
    }
    const where = ranges.length > 1 ? ` (${rangeName(ranges, index)})` : "";
    return found.map((difference) => ({ ...difference, name: difference.name + where }));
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
      <Facts facts={[["Version", bank.version]]} />
      {bank.ranges.map(({ slot, waveform, frames, durationS }, index) => (
        <Facts
          key={slot}
          facts={[
            [rangeName(bank.ranges, index), `${counted(frames, "frame")}, ${figure(durationS)} s`],
            ...levelsOf(waveform?.supply),
          ]}
        />
      ))}
      {gaps.map((gap) => (
        <p key={gap}>{gap}</p>
      ))}
      {differences.length + gaps.length === 0 && <p>The panel runs with the same values now.</p>}
      {differences.length > 0 && (
        <>
          <strong>The image differs from the panel as it runs now.</strong>
          <Table label="Image and panel" columns={["Setting", "Will be burned", "Panel now"]}>
            {differences.map(({ name, about, first, second }) => (
              <tr key={name}>
                <th scope="row">
                  {name} {about && <small>{about}</small>}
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

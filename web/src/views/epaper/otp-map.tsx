import { useEffect, useRef, useState } from "preact/hooks";
import type { OtpBank, OtpDifference, OtpRange, OtpRegion } from "../../api/messages";
import { Facts, Table } from "../../parts/layout";
import { theme, themeColour } from "../../theme";
import { counted, figure, hexNumber } from "../../words";

const COLUMNS = 96;
const CELL_PX = 8;
const BLANK = 0xff;
const KINDS = { blank: "--line", burned: "--series-0", vendor: "--muted", differs: "--series-1" };

const regionAt = (regions: OtpRegion[], at: number) =>
  regions.find(({ offset, size }) => at >= offset && at < offset + size);

/** One square for each byte of a bank. */
export function OtpMap(props: {
  bank: OtpBank;
  regions: OtpRegion[];
  differences: OtpDifference[];
}) {
  const { bank, regions, differences } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [probe, setProbe] = useState<number>();
  const rows = Math.ceil(bank.data.length / COLUMNS);

  useEffect(() => {
    const pen = canvas.current?.getContext("2d");
    if (!pen) return;
    const differing = new Set(differences.map(({ address }) => address % bank.data.length));
    const kindAt = (at: number) => {
      if (differing.has(at)) return KINDS.differs;
      if (regionAt(regions, at)?.vendor) return KINDS.vendor;
      return bank.data[at] === BLANK ? KINDS.blank : KINDS.burned;
    };
    const colours = new Map(Object.values(KINDS).map((name) => [name, themeColour(name)]));
    bank.data.forEach((_, at) => {
      pen.fillStyle = colours.get(kindAt(at)) ?? "";
      pen.fillRect(
        (at % COLUMNS) * CELL_PX,
        Math.floor(at / COLUMNS) * CELL_PX,
        CELL_PX - 1,
        CELL_PX - 1,
      );
    });
  }, [bank, differences, theme.value]);

  const point = ({ offsetX, offsetY }: PointerEvent) => {
    const cellPx = (canvas.current?.clientWidth ?? 0) / COLUMNS;
    setProbe(Math.floor(offsetY / cellPx) * COLUMNS + Math.floor(offsetX / cellPx));
  };
  const byte = probe === undefined ? undefined : bank.data[probe];
  return (
    <figure>
      <canvas
        ref={canvas}
        class="otp-map"
        width={COLUMNS * CELL_PX}
        height={rows * CELL_PX}
        role="img"
        aria-label="Map of the bank"
        onPointerMove={point}
      />
      <figcaption class="row spread">
        <span class="row">
          {Object.entries(KINDS).map(([kind, colour]) => (
            <span key={kind} class="key" style={{ "--key": `var(${colour})` }}>
              {kind}
            </span>
          ))}
        </span>
        {probe !== undefined && byte !== undefined && (
          <span class="figure">{`${hexNumber(probe, 3)}h = ${hexNumber(byte)} ${regionAt(regions, probe)?.name ?? ""}`}</span>
        )}
      </figcaption>
    </figure>
  );
}

export function rangeName(ranges: OtpRange[], index: number) {
  if (index < ranges.length - 1) return `Up to ${ranges[index]?.upToC} °C`;
  return index ? `Above ${ranges[index - 1]?.upToC} °C` : "At any temperature";
}

export function BankFacts({ bank }: { bank: OtpBank }) {
  if (bank.blank) return <p>This bank is blank.</p>;
  const ranges = bank.ranges.map(({ frames, durationS }, index): [string, string] => [
    rangeName(bank.ranges, index),
    `${counted(frames, "frame")}, ${figure(durationS)} s`,
  ]);
  return (
    <Facts
      facts={[
        ["Waveforms", bank.keyed ? "In use" : "Not keyed"],
        ["Version", bank.version],
        ...ranges,
      ]}
    />
  );
}

export function OtpDifferences({ differences }: { differences: OtpDifference[] }) {
  // The disputed bytes are the ones to read before a burn, so they come first.
  const sorted = [...differences].sort((a, b) => Number(!a.dispute) - Number(!b.dispute));
  return (
    <>
      <p>{counted(differences.length, "byte")} would change.</p>
      <Table label="Differences" columns={["Address", "Now", "After", "What it holds"]}>
        {sorted.map(({ address, before, after, name, dispute }) => (
          <tr key={address} class={dispute ? "marked" : undefined}>
            <td class="figure">{hexNumber(address, 4)}</td>
            <td class="figure">{hexNumber(before)}</td>
            <td class="figure">{hexNumber(after)}</td>
            <td>
              {name} {dispute && <small>{dispute}</small>}
            </td>
          </tr>
        ))}
      </Table>
    </>
  );
}

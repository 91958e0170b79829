import { clone, create } from "@bufbuild/protobuf";
import { Fragment } from "preact";
import { useState } from "preact/hooks";
import {
  type Control,
  DriveLevel,
  DriveSupplySchema,
  Transition,
  type Waveform,
  type WaveformFormat,
  type WaveformGroup,
  WaveformGroupSchema,
  WaveformPhaseSchema,
  WaveformSchema,
} from "../../api/messages";
import { Button, NumberField, Select } from "../../parts/fields";
import { Table } from "../../parts/layout";
import { useValidity } from "../../parts/validity";
import { nameOf } from "../../words";
import { LEVELS } from "./levels";

const PHASES = [0, 1, 2, 3];
const PAIRS = [
  { key: "firstPairRepeats", phases: "phases 1 and 2" },
  { key: "secondPairRepeats", phases: "phases 3 and 4" },
] as const;
const PIXEL_LEVELS: [DriveLevel, string][] = [
  [DriveLevel.GROUND, "0 V"],
  [DriveLevel.HIGH, "VSH"],
  [DriveLevel.LOW, "VSL"],
  [DriveLevel.RED, "VSHR"],
];
const VCOM_LEVELS: [DriveLevel, string][] = [
  [DriveLevel.GROUND, "DC"],
  [DriveLevel.HIGH, "VSH"],
  [DriveLevel.LOW, "VSL"],
  [DriveLevel.FLOATING, "Float"],
];

const idlePhase = () => create(WaveformPhaseSchema, { level: DriveLevel.GROUND });

type GroupChange = (group: WaveformGroup) => void;

interface GroupProps {
  group: WaveformGroup;
  number: number;
  format: WaveformFormat;
  /** For frames, repeats and frame rates, which all tables of some chips share. */
  onTiming(change: GroupChange): void;
}

const changePhase =
  (index: number, change: { level: DriveLevel } | { frames: number }): GroupChange =>
  (group) => {
    group.phases = PHASES.map((at) => ({
      ...(group.phases[at] ?? idlePhase()),
      ...(at === index && change),
    }));
  };

function GroupRow(
  props: GroupProps & {
    levels: [DriveLevel, string][];
    onLevel(change: GroupChange): void;
    onRemove(): void;
  },
) {
  const { group, number, format, onTiming } = props;
  return (
    <tr class={format.hasPairRepeats ? "continued" : undefined}>
      <th scope="row">{number}</th>
      {PHASES.map((index) => {
        const { level, frames } = group.phases[index] ?? idlePhase();
        const name = `Group ${number} phase ${index + 1}`;
        return (
          <td key={index}>
            <div class="phase">
              <Select
                unlabelled
                label={`${name} level`}
                choices={props.levels}
                value={level || DriveLevel.GROUND}
                onChange={(next) => props.onLevel(changePhase(index, { level: next }))}
              />
              <NumberField
                unlabelled
                whole
                label={`${name} frames`}
                min={0}
                max={format.maxFrames}
                value={frames}
                onChange={(next) => onTiming(changePhase(index, { frames: next }))}
              />
            </div>
          </td>
        );
      })}
      <td class="phase">
        <NumberField
          unlabelled
          whole
          label={`Group ${number} repeats`}
          min={0}
          max={format.maxRepeats}
          value={group.repeats}
          onChange={(repeats) => onTiming((edited) => Object.assign(edited, { repeats }))}
        />
      </td>
      <td>
        <Button label={`Remove group ${number}`} onClick={props.onRemove}>
          ×
        </Button>
      </td>
    </tr>
  );
}

/** A group's second line: the repeats of each pair of phases, and its frame rate. */
function PairRow({ group, number, format, usualHz, onTiming }: GroupProps & { usualHz?: number }) {
  const setRate = (hz: number) =>
    onTiming((edited) => Object.assign(edited, { frameRateHz: hz === usualHz ? 0 : hz }));
  return (
    <tr>
      <td />
      {PAIRS.map(({ key, phases }) => (
        <td key={key} colSpan={2}>
          <div class="phase">
            <span class="muted">Repeats of {phases}</span>
            <NumberField
              unlabelled
              whole
              label={`Group ${number} repeats of ${phases}`}
              min={1}
              max={format.maxRepeats}
              value={group[key] || 1}
              onChange={(count) => onTiming((edited) => Object.assign(edited, { [key]: count }))}
            />
          </div>
        </td>
      ))}
      <td colSpan={2}>
        {format.hasGroupFrameRates && (
          <div class="phase">
            <NumberField
              unlabelled
              whole
              label={`Group ${number} frame rate (Hz)`}
              min={1}
              value={group.frameRateHz || usualHz}
              onChange={setRate}
            />
            <span class="muted">Hz</span>
          </div>
        )}
      </td>
    </tr>
  );
}

export function WaveformEditor({
  waveform,
  format,
  controls,
  onChange,
}: {
  /** The panel's, which give the range of each level. */
  controls: Control[];
  waveform: Waveform;
  format: WaveformFormat;
  onChange(next: Waveform): void;
}) {
  const [chosen, choose] = useState(1);
  const table = waveform.tables[chosen];
  const validity = useValidity();

  const edit = (change: (next: Waveform) => void) => {
    const next = clone(WaveformSchema, waveform);
    change(next);
    onChange(next);
  };
  const editGroups = (isTiming: boolean, change: (groups: WaveformGroup[]) => void) =>
    edit(({ tables }) => {
      for (const edited of isTiming && format.sharesTiming ? tables : [tables[chosen]]) {
        if (!edited) continue;
        edited.raw = new Uint8Array(); // it would stand in for a table whose last group is removed
        change(edited.groups);
      }
    });
  const editGroup = (index: number, isTiming: boolean) => (change: GroupChange) =>
    editGroups(isTiming, (groups) => groups[index] && change(groups[index]));
  const remove = (index: number) => {
    validity.discardTyping();
    editGroups(true, (groups) => groups.splice(index, 1));
  };
  const vcomLevels = VCOM_LEVELS.filter(
    ([level]) => format.vcomCanFloat || level !== DriveLevel.FLOATING,
  );
  const setSupply = (key: string, value: number) =>
    edit((next) => {
      next.supply = { ...(next.supply ?? create(DriveSupplySchema)), [key]: value };
    });

  return (
    <>
      <div class="row compact">
        <Select
          label="Table"
          choices={waveform.tables.map(({ transition }, index) => [
            index,
            nameOf(Transition, transition),
          ])}
          value={chosen}
          onChange={choose}
        />
        {LEVELS.map(({ key, name, unit, control }) => {
          const { min, max } = controls.find((other) => other.name === control) ?? {};
          return (
            <NumberField
              key={key}
              label={`${name} (${unit})`}
              min={min}
              max={max}
              value={waveform.supply?.[key]}
              onChange={(value) => setSupply(key, value)}
            />
          );
        })}
      </div>
      <Table
        label="Groups of phases"
        columns={["Group", ...PHASES.map((index) => `Phase ${index + 1}, frames`), "Repeats", ""]}
      >
        {table?.groups.map((group, index) => {
          const shared = { group, number: index + 1, format, onTiming: editGroup(index, true) };
          return (
            <Fragment key={`${chosen} ${index}`}>
              <GroupRow
                {...shared}
                levels={table.transition === Transition.VCOM ? vcomLevels : PIXEL_LEVELS}
                onLevel={editGroup(index, false)}
                onRemove={() => remove(index)}
              />
              {format.hasPairRepeats && (
                <PairRow {...shared} usualHz={waveform.supply?.frameRateHz} />
              )}
            </Fragment>
          );
        })}
      </Table>
      {format.sharesTiming && (
        <p class="muted">
          On this chip all tables share their frames, repeats and frame rates. Only the levels
          belong to the chosen table.
        </p>
      )}
      <Button
        countsEachClick
        onClick={() =>
          editGroups(true, (groups) => groups.push(create(WaveformGroupSchema, { repeats: 1 })))
        }
      >
        Add a group
      </Button>
    </>
  );
}

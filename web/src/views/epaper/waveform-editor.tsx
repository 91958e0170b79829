import { clone, create } from "@bufbuild/protobuf";
import { useState } from "preact/hooks";
import {
  type Control,
  DriveLevel,
  DriveSupplySchema,
  Transition,
  type Waveform,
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
const BYTE = { min: 0, max: 255, whole: true };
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

function GroupRow(props: {
  group: WaveformGroup;
  number: number;
  levels: [DriveLevel, string][];
  onEdit(change: (group: WaveformGroup) => void): void;
  onRemove(): void;
}) {
  const { group, number, onEdit } = props;
  const editPhase = (index: number, change: { level: DriveLevel } | { frames: number }) =>
    onEdit((edited) => {
      edited.phases = PHASES.map((at) => ({
        ...(edited.phases[at] ?? idlePhase()),
        ...(at === index && change),
      }));
    });
  return (
    <tr>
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
                onChange={(next) => editPhase(index, { level: next })}
              />
              <NumberField
                unlabelled
                label={`${name} frames`}
                {...BYTE}
                value={frames}
                onChange={(next) => editPhase(index, { frames: next })}
              />
            </div>
          </td>
        );
      })}
      <td class="phase">
        <NumberField
          unlabelled
          label={`Group ${number} repeats`}
          {...BYTE}
          value={group.repeats}
          onChange={(repeats) => onEdit((edited) => Object.assign(edited, { repeats }))}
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

export function WaveformEditor({
  waveform,
  controls,
  onChange,
}: {
  /** The panel's, which give the range of each level. */
  controls: Control[];
  waveform: Waveform;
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
  const editGroups = (change: (groups: WaveformGroup[]) => void) =>
    edit(({ tables }) => {
      const edited = tables[chosen];
      if (!edited) return;
      edited.raw = new Uint8Array(); // it would stand in for a table whose last group is removed
      change(edited.groups);
    });
  const remove = (index: number) => {
    validity.discardTyping();
    editGroups((groups) => groups.splice(index, 1));
  };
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
        {table?.groups.map((group, index) => (
          <GroupRow
            key={`${chosen} ${index}`}
            group={group}
            number={index + 1}
            levels={table.transition === Transition.VCOM ? VCOM_LEVELS : PIXEL_LEVELS}
            onEdit={(change) => editGroups((groups) => groups[index] && change(groups[index]))}
            onRemove={() => remove(index)}
          />
        ))}
      </Table>
      <Button
        countsEachClick
        onClick={() =>
          editGroups((groups) => groups.push(create(WaveformGroupSchema, { repeats: 1 })))
        }
      >
        Add a group
      </Button>
    </>
  );
}

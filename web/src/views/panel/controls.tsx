// The controls that a panel lists, each drawn from its description.
import { api } from "../../api/clients";
import { type Control, ControlType, type ControlValue } from "../../api/messages";
import { useAction } from "../../parts/calls";
import { Check, NumberField, named, Select, Slider } from "../../parts/fields";
import { Card } from "../../parts/layout";
import { Outcome } from "../../parts/states";
import { Unkept } from "../profiles/unkept";
import type { PanelProps } from "./summary";

type Value = ControlValue["value"];

function ControlField({
  control,
  onChange,
}: {
  control: Control;
  onChange(value: Value): unknown;
}) {
  const { unit, min, max, choices, description } = control;
  const current = control.value?.value.value;
  const field = { label: control.label, hint: description };
  if (control.type === ControlType.SWITCH) {
    return (
      <Check
        {...field}
        value={current === true}
        onChange={(value) => onChange({ case: "on", value })}
      />
    );
  }
  if (control.type === ControlType.CHOICE) {
    return (
      <Select
        {...field}
        choices={named(choices)}
        value={String(current)}
        onChange={(value) => onChange({ case: "choice", value })}
      />
    );
  }
  const number = typeof current === "number" ? Number(current.toPrecision(6)) : undefined;
  const numeric = { min, max, onChange: (value: number) => onChange({ case: "number", value }) };
  if (unit === "%")
    return <Slider {...field} {...numeric} unit={unit} value={Math.round(number ?? min)} />;
  const label = unit ? `${field.label} (${unit})` : field.label;
  return (
    <NumberField
      {...field}
      {...numeric}
      label={label}
      value={number}
      placeholder="not known"
      onCommit
    />
  );
}

export function Controls({
  panel,
  title,
  controls,
}: PanelProps & { title: string; controls: Control[] }) {
  const action = useAction([], panel.id);
  const set = (name: string, value: Value) =>
    action.run(() => api.panels.setControl({ panel: panel.id, name, value: { value } }));
  const groups = [...new Set(controls.map(({ group }) => group))];
  const fields = (group: string, areSwitches: boolean) =>
    controls
      .filter((control) => control.group === group)
      .filter(({ type }) => (type === ControlType.SWITCH) === areSwitches)
      .map((control) => (
        <ControlField
          key={control.name}
          control={control}
          onChange={(value) => set(control.name, value)}
        />
      ));
  return (
    <Card title={title}>
      {groups.map((group) => (
        <fieldset key={group} class="control-group">
          {groups.length > 1 && <legend>{group || "Other"}</legend>}
          <div class="field-grid">{fields(group, false)}</div>
          <div class="field-grid">{fields(group, true)}</div>
        </fieldset>
      ))}
      <Outcome action={action} />
      <Unkept panel={panel} />
    </Card>
  );
}

import { useState } from "preact/hooks";
import { api } from "../api/clients";
import { Access, type ChipSelect, type Register, type RegisterField } from "../api/messages";
import { type Report, useAction, useObservation, useQuery } from "../parts/calls";
import { Button, Check, Form, NumberField, Select, TextField } from "../parts/fields";
import { Card, Table } from "../parts/layout";
import { Empty, Loaded, Outcome } from "../parts/states";
import { SeparateFields, useValidity } from "../parts/validity";
import { parameter } from "../route";
import { figure, hex, nameOf, parseHex } from "../words";
import { ChipField, firstChip } from "./chip-select";
import { type PanelProps, workSerial } from "./panel/summary";

interface RowProps {
  panel: string;
  chipSelect: ChipSelect;
  register: Register;
}

const isWritable = ({ access }: Register) =>
  access === Access.WRITE || access === Access.READ_WRITE;
const isReadable = ({ access }: Register) => access === Access.READ || access === Access.READ_WRITE;
const differs = ({ value, resetValue }: Register) =>
  value.length > 0 && resetValue.length > 0 && hex(value) !== hex(resetValue);
const addressOf = ({ page, address }: Register) => `${page > 0 ? `P${page} ` : ""}${hex(address)}`;

function matches(register: Register, search: string) {
  const fields = register.fields.flatMap(({ name, description }) => [name, description]);
  const about = [register.name, register.description, `${addressOf(register)}h`, ...fields];
  const text = about.join(" ").toLowerCase();
  return search
    .toLowerCase()
    .replace(/\b0x/g, "")
    .split(/\s+/)
    .every((word) => text.includes(word));
}

function bitsOf({ byte, shift, width }: RegisterField) {
  return `${byte}[${width > 1 ? `${shift + width - 1}:` : ""}${shift}]`;
}

function FieldEditor(props: { field: RegisterField; code?: number; onChange(code: number): void }) {
  const { field, code, onChange } = props;
  const input = { unlabelled: true, label: field.name, onChange };
  if (field.meanings.length) {
    const choices = field.meanings.map((meaning, value): [number, string] => [
      value,
      meaning || `code ${value}`,
    ]);
    return <Select {...input} choices={choices} value={code ?? -1} />;
  }
  return (
    <div class="row">
      <NumberField {...input} min={0} max={2 ** field.width - 1} whole value={code} />
      {field.unit &&
        code !== undefined &&
        `${figure(field.offset + field.scale * code)} ${field.unit}`}
    </div>
  );
}

/** The bytes or the fields, never both: the two would show different values. */
interface Edit {
  bytes?: string;
  codes?: Record<string, number>;
}

function Details({ panel, chipSelect, register }: RowProps) {
  const [edit, setEdit] = useState<Edit>({});
  const [sent, setSent] = useState<Edit>();
  const [answer, observe] = useObservation<Report & { register?: Register }>(panel);
  const action = useAction([edit], panel);
  const validity = useValidity();
  const { bytes, codes }: Edit = edit === sent ? {} : edit;
  const request = { panel, chipSelect, name: register.name };
  const shown = answer?.register ?? register;

  const finish = (response: typeof answer) => {
    if (!response) return;
    observe(response);
    setSent(edit);
  };
  const read = () => {
    validity.discardTyping();
    return action.run(() => api.registers.readRegister(request), "Read.").then(finish);
  };
  const send = async () => {
    const known = shown.value.length === shown.size ? shown.value : undefined;
    const value = bytes === undefined ? known : parseHex(bytes);
    const fields = Object.entries(codes ?? {}).map(([name, code]) => ({ name, code }));
    return api.registers.writeRegister({ ...request, value, fields });
  };
  const editBytes = (text: string) => {
    validity.discardTyping();
    setEdit({ bytes: text });
  };
  const codeOf = ({ name, text, code }: RegisterField) =>
    codes?.[name] ?? (text && bytes === undefined ? code : undefined);

  return (
    <Form isStack onSubmit={() => action.submit(send, "Written.").then(finish)}>
      {shown.fields.length > 0 && (
        <Table
          label={`Fields of ${shown.name}`}
          columns={["Field", "Byte[bits]", "Value", "What it does"]}
        >
          {shown.fields.map((field) => (
            <tr key={field.name} class={field.differsFromReset ? "marked" : undefined}>
              <th scope="row">{field.name}</th>
              <td class="figure">{bitsOf(field)}</td>
              <td>
                {isWritable(shown) ? (
                  <FieldEditor
                    field={field}
                    code={codeOf(field)}
                    onChange={(code) => setEdit({ codes: { ...codes, [field.name]: code } })}
                  />
                ) : (
                  field.text || "Not known"
                )}
              </td>
              <td class="about">
                {field.description}{" "}
                {field.differsFromReset && <span class="badge info">Changed</span>}
              </td>
            </tr>
          ))}
        </Table>
      )}
      <div class="row">
        {isWritable(shown) && (
          <TextField
            label="Bytes"
            value={bytes ?? (codes ? "" : hex(shown.value))}
            placeholder={codes && "from the fields"}
            onChange={editBytes}
          />
        )}
        {isWritable(shown) && <Button tone="primary">Write</Button>}
        {isReadable(shown) && <Button onClick={read}>Read from the chip</Button>}
        {!isWritable(shown) && <span class="figure">{hex(shown.value)}</span>}
      </div>
      <Outcome action={action} />
      <small>
        {nameOf(Access, shown.access)}
        {shown.resetValue.length > 0 && ` · after reset ${hex(shown.resetValue)}`}
        {shown.source && ` · ${shown.source}`}
      </small>
    </Form>
  );
}

function Row(props: RowProps) {
  const { register } = props;
  const [isOpen, setOpen] = useState(false);
  return (
    <details class="register" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <span class="figure muted">{addressOf(register)}</span>
        <strong>{register.name}</strong>
        <span class="muted about">{register.description}</span>
        <span class="figure value">{hex(register.value)}</span>
        <span>{differs(register) && <span class="badge info">Changed</span>}</span>
      </summary>
      {isOpen && (
        <SeparateFields>
          <Details {...props} />
        </SeparateFields>
      )}
    </details>
  );
}

export function Registers({ panel }: PanelProps) {
  const [search, setSearch] = parameter("search");
  const [changedOnly, setChangedOnly] = parameter("changed");
  const [chipSelect, setChipSelect] = useState(firstChip(panel));
  const list = useQuery(
    () => api.registers.listRegisters({ panel: panel.id, chipSelect }),
    [workSerial(panel), panel.power, chipSelect],
  );
  const rows = (registers: Register[]) => {
    const found = registers.filter(
      (register) => matches(register, search) && (!changedOnly || differs(register)),
    );
    if (!found.length) {
      return (
        <Empty title="No register matches">
          {changedOnly && "Those whose reset value no document gives are left out."}
        </Empty>
      );
    }
    return found.map((register) => (
      <Row
        key={register.name + chipSelect}
        panel={panel.id}
        chipSelect={chipSelect}
        register={register}
      />
    ));
  };
  return (
    <Card title="Registers">
      <p class="muted">
        A write lasts until the panel's next power-on. To keep it, use the control for it, or put it
        in the panel's init.
      </p>
      <div class="row">
        <TextField
          type="search"
          label="Search"
          placeholder="Name, field or address"
          value={search}
          onChange={setSearch}
        />
        <ChipField panel={panel} value={chipSelect} onChange={setChipSelect} />
        <Check
          label="Only what differs from reset"
          value={!!changedOnly}
          onChange={(isOn) => setChangedOnly(isOn ? "yes" : "")}
        />
      </div>
      <p class="muted">Values are the twin's: what the chip should hold after all that was sent.</p>
      <div>
        <Loaded query={list}>{({ registers }) => rows(registers)}</Loaded>
      </div>
    </Card>
  );
}

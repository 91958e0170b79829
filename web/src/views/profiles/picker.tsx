import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import type { Profile } from "../../api/messages";
import type { Stored } from "../../parts/conflict";
import { TextField } from "../../parts/fields";
import { Empty } from "../../parts/states";
import { textOf } from "../../words";

export async function fetchStoredProfile(name: string): Promise<Stored> {
  const { version = 0, author = "" } = (await api.profiles.getProfile({ name })).profile ?? {};
  const { file } = await api.profiles.exportProfile({ name, version });
  return { version, author, text: textOf(file) };
}

/** Whether the text has every word of a search. */
export const matches = (search: string, text: string) =>
  search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.toLowerCase().includes(word));

export function ProfilePicker(props: {
  profiles: Profile[];
  chosen: string;
  onChoose(name: string): void;
}) {
  const [search, setSearch] = useState("");
  const found = props.profiles
    .filter(({ name, chip, description }) => matches(search, `${name} ${chip} ${description}`))
    .sort((a, b) => Number(a.builtin) - Number(b.builtin));
  return (
    <>
      <TextField
        type="search"
        label="Find a profile"
        placeholder="a name, chip or size"
        value={search}
        onChange={setSearch}
      />
      {found.length === 0 && <Empty title="No profile matches" />}
      <ul class="list picks scroller">
        {found.map(({ name, chip, builtin, version, author, description }) => (
          <li key={name}>
            <button
              type="button"
              aria-pressed={name === props.chosen}
              onClick={() => props.onChoose(name)}
            >
              <strong>{name}</strong>
              <small>
                {chip.toUpperCase()} · {builtin ? "built in" : `version ${version} by ${author}`}
              </small>
              {description && <small>{description}</small>}
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}

import { api } from "../../api/clients";
import { useQuery } from "../../parts/calls";
import { Select } from "../../parts/fields";
import { Loaded } from "../../parts/states";
import { parameter } from "../../route";
import { Workbench } from "./workbench";

/** Scripts for someone with no panel: a profile, or the chip that fits, stands in for one. */
export function ScriptsPage() {
  const list = useQuery(() => api.profiles.listProfiles({}), []);
  const [profile, choose] = parameter("profile");
  const profiles = (list.value?.profiles ?? []).map(({ name, chip }): [string, string] => [
    name,
    `${name} (${chip.toUpperCase()})`,
  ]);
  return (
    <>
      <header class="page-heading">
        <div>
          <h1>Scripts</h1>
          <p class="muted">
            Check init code or a capture on a model of the chip. No panel is touched.
          </p>
        </div>
        <Select
          label="Profile"
          choices={[["", "The chip that fits the file"], ...profiles]}
          value={profile}
          onChange={choose}
        />
      </header>
      <Loaded query={list}>{() => <Workbench target={{ profile }} />}</Loaded>
    </>
  );
}

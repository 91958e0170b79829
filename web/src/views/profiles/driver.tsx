import { api } from "../../api/clients";
import { useAction, useQuery } from "../../parts/calls";
import { Button, Form, named, Select, TextField, useFields } from "../../parts/fields";
import { download } from "../../parts/files";
import { Card } from "../../parts/layout";
import { Loaded, Outcome } from "../../parts/states";

/** The driver is made from a saved version, so unsaved edits must not seem to be in it. */
export function DriverDownload(props: { profile: string; version: number; isEdited: boolean }) {
  const { profile, version, isEdited } = props;
  const list = useQuery(() => api.drivers.listDriverTargets({ profile, version }), [version]);
  const [fields, bind] = useFields({ target: "c", name: "", licence: "" });
  const action = useAction([fields, version, isEdited]);
  const targets = list.value?.targets ?? [];
  const chosen = targets.find(({ name }) => name === fields.target);
  const suiting = targets.filter(({ obstacle }) => !obstacle).map(({ name }) => name);
  const others = suiting.length ? `These do: ${suiting.join(", ")}.` : "No other target does.";
  const save = async () => {
    const request = { profile, version, ...fields, asZip: true };
    const made = await action.run(() => api.drivers.exportDriver(request), "Downloaded.");
    if (made) download(`${made.name}-${fields.target}.zip`, made.zip);
  };
  return (
    <Card title="Driver for your own board">
      <Loaded query={list}>
        {() => (
          <>
            <Form onSubmit={save}>
              <Select
                label="Target"
                choices={named(targets.map(({ name }) => name))}
                {...bind("target")}
              />
              <TextField label="Driver name" placeholder={profile} {...bind("name")} />
              <TextField label="Licence" placeholder="such as MIT" {...bind("licence")} />
              <Button disabled={isEdited || list.loading || !!chosen?.obstacle}>
                Get the driver
              </Button>
            </Form>
            <p>
              {chosen?.obstacle
                ? `This target does not suit the profile: ${chosen.obstacle}. ${others}`
                : chosen?.description}
            </p>
            {isEdited && <p>Save or discard your edits first.</p>}
          </>
        )}
      </Loaded>
      <Outcome action={action} />
    </Card>
  );
}

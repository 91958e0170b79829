import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import { ChipSelect } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { useResult } from "../../parts/drafts";
import { Button, NumberField, Select } from "../../parts/fields";
import { download, FilePicker, type UserFile } from "../../parts/files";
import { Findings } from "../../parts/findings";
import { Card } from "../../parts/layout";
import { Empty, Loaded, Outcome } from "../../parts/states";
import { useValidity } from "../../parts/validity";
import { counted, dateAndTime, nameOf } from "../../words";
import { ChipField, chipLabel, chipName, firstChip } from "../chip-select";
import { type PanelProps, workSerial } from "../panel/summary";
import { OtpBurn } from "./otp-burn";
import { BankFacts, OtpDifferences, OtpMap } from "./otp-map";
import type { Chip } from "./otp-review";

const BANKS: [number, string][] = [
  [0, "Bank 0"],
  [1, "Bank 1"],
];

function Backups({ panel: state, serial }: PanelProps & { serial: unknown }) {
  const panel = state.id;
  const whose = (chipSelect: ChipSelect) =>
    state.chipCount > 1 ? `${chipLabel(chipSelect)}: ` : "";
  const list = useQuery(() => api.otp.listOtpBackups({ panel }), [serial]);
  const action = useAction();
  const save = async (id: bigint, chipSelect: ChipSelect) => {
    const chip = state.chipCount > 1 ? `-${nameOf(ChipSelect, chipSelect).toLowerCase()}` : "";
    const backup = (await action.run(() => api.otp.getOtpBackup({ id })))?.backup;
    if (backup) download(`${panel}${chip}-otp-backup-${id}.bin`, backup.data);
  };
  return (
    <Card title="Backups">
      <Loaded query={list}>
        {({ backups }) => (
          <ul class="list">
            {backups.length === 0 && (
              <li class="muted">One is saved each time a burn is prepared.</li>
            )}
            {backups.map(({ id, unixUs, author, chipSelect }) => (
              <li key={id}>
                <Button tone="link" onClick={() => save(id, chipSelect)}>
                  {whose(chipSelect)} {dateAndTime(unixUs)}
                </Button>
                <small>{author}</small>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      <Outcome action={action} />
    </Card>
  );
}

function Contents(props: { panel: string; bank: number; dump: Uint8Array; image?: Uint8Array }) {
  const { panel, bank, dump, image } = props;
  const parsed = useQuery(() => api.otp.parseOtp({ panel, dump }), [dump]);
  const compared = useQuery(
    async () => image && api.otp.compareOtp({ panel, before: dump, after: image, bank }),
    [dump, image, bank],
  );
  return (
    <Loaded query={parsed}>
      {({ banks, regions, findings }) =>
        banks[bank] && (
          <>
            <OtpMap
              bank={banks[bank]}
              regions={regions}
              differences={compared.value?.differences ?? []}
            />
            <BankFacts bank={banks[bank]} />
            <Findings findings={findings} />
            <Loaded query={compared}>
              {(value) => value && <OtpDifferences differences={value.differences} />}
            </Loaded>
          </>
        )
      }
    </Loaded>
  );
}

/** The temperature ranges that the profile's image has, each with the waveform in use. */
async function tunedRanges(chip: Chip) {
  const { image } = await api.otp.buildOtpImage(chip);
  const { banks } = await api.otp.parseOtp({ panel: chip.panel, dump: image });
  const { waveform } = await api.waveforms.readWaveform({ panel: chip.panel });
  const source = { form: { case: "waveform" as const, value: waveform ?? {} } };
  return banks[0]?.ranges.map(({ upToC }) => ({ upToC, source }));
}

export function Otp({ panel }: PanelProps) {
  const [chipSelect, setChipSelect] = useState(firstChip(panel));
  const [bank, setBank] = useState(0);
  const [version, setVersion] = useState(1);
  const { problem } = useValidity();
  const recipe = [panel.profile, chipSelect, bank, version, problem];
  const [dump, setDump] = useResult<Uint8Array>([chipSelect, panel.profile]);
  const [image, setImage] = useResult<UserFile>(recipe);
  const reading = useAction([chipSelect]);
  const building = useAction(recipe);
  const chip = { panel: panel.id, chipSelect };

  const read = async () => setDump((await reading.run(() => api.otp.readOtp(chip)))?.data);
  const build = async (name: string, rangesOf?: typeof tunedRanges) => {
    setImage(undefined);
    const built = await building.submit(async () =>
      api.otp.buildOtpImage({ ...chip, bank, version, ranges: await rangesOf?.(chip) }),
    );
    if (built) setImage({ name: `${name}, as version ${version}`, bytes: built.image });
  };
  const open = (file: UserFile) => {
    building.forget();
    setImage({ ...file, name: `${file.name}, with the version that it holds` });
  };

  const tools = (
    <>
      <ChipField panel={panel} value={chipSelect} onChange={setChipSelect} />
      <Select unlabelled label="Bank" choices={BANKS} value={bank} onChange={setBank} />
      <Button tone="primary" onClick={read}>
        Read the chip
      </Button>
      <Button disabled={!dump} onClick={() => dump && download(`${panel.id}-otp.bin`, dump)}>
        Save the dump
      </Button>
    </>
  );
  return (
    <div class="columns">
      <Card title="OTP map" tools={tools}>
        <Outcome action={reading} />
        {dump ? (
          <Contents panel={panel.id} bank={bank} dump={dump} image={image?.bytes} />
        ) : (
          <Empty title="Not read yet">Reading is harmless.</Empty>
        )}
      </Card>
      <div class="stack">
        <Card title="Image" tools={<FilePicker label="Open an image" onFile={open} />}>
          <div class="row">
            <NumberField
              label="Version"
              min={0}
              max={0xffff}
              whole
              value={version}
              onChange={setVersion}
            />
            <Button onClick={() => build("the profile")}>Build from the profile</Button>
            <Button onClick={() => build("the profile and the waveform in use", tunedRanges)}>
              Build with the waveform in use
            </Button>
          </div>
          {image && (
            <div class="row spread">
              {`From ${image.name} (${counted(image.bytes.length, "byte")}).`}
              <Button onClick={() => download(`${panel.id}-otp-image.bin`, image.bytes)}>
                Save the image
              </Button>
            </div>
          )}
          <Outcome action={building} />
        </Card>
        <OtpBurn
          chipName={chipName(panel, chipSelect)}
          request={{ ...chip, bank, image: image?.bytes }}
          onAttempt={read}
        />
        <Backups panel={panel} serial={workSerial(panel)} />
      </div>
    </div>
  );
}

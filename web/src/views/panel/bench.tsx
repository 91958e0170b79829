import { Capability } from "../../api/messages";
import { useDraft } from "../../parts/drafts";
import { DropZone, type UserFile } from "../../parts/files";
import { Findings } from "../../parts/findings";
import { Card } from "../../parts/layout";
import { Controls } from "./controls";
import { Diagnosis } from "./diagnosis";
import { LivePicture } from "./live-picture";
import { Readings } from "./readings";
import { Patterns, Sender } from "./sender";
import { can, type PanelProps } from "./summary";
import { Temperature } from "./temperature";

export function Bench({ panel }: PanelProps) {
  const [file, setFile] = useDraft<UserFile | undefined>(`${panel.id} picture`, undefined);
  return (
    <DropZone onFile={setFile}>
      <div class="columns">
        <div class="stack">
          <LivePicture panel={panel} />
          <Sender panel={panel} file={file} onFile={setFile} />
          {can(panel, Capability.TEMPERATURE) && <Temperature panel={panel} />}
        </div>
        <div class="stack">
          <Diagnosis panel={panel} />
          {panel.findings.length > 0 && (
            <Card title="Findings since power-on">
              <Findings findings={panel.findings} />
            </Card>
          )}
          <Patterns panel={panel} />
          <Controls panel={panel} title="Controls" controls={panel.controls} />
          <Readings panel={panel} />
        </div>
      </div>
    </DropZone>
  );
}

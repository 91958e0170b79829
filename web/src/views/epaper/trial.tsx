import { useEffect, useState } from "preact/hooks";
import { api } from "../../api/clients";
import { Refresh, type TryWaveformResponse, type Waveform } from "../../api/messages";
import { useAction } from "../../parts/calls";
import { useResult } from "../../parts/drafts";
import { Button, Select, Slider } from "../../parts/fields";
import { Card } from "../../parts/layout";
import { Picture } from "../../parts/picture";
import { Outcome } from "../../parts/states";
import { choicesOf, counted, figure } from "../../words";
import type { PanelProps } from "../panel/summary";

const PICTURE_COUNT = 16;
const PLAYBACK_MS = 150;

function Film({ trial: { pictures, wrongPixelCount } }: { trial: TryWaveformResponse }) {
  const [number, setNumber] = useState(1);
  const [isPlaying, setPlaying] = useState(true);
  useEffect(() => {
    if (!isPlaying || number >= pictures.length) return undefined;
    const timer = setTimeout(() => setNumber(number + 1), PLAYBACK_MS);
    return () => clearTimeout(timer);
  }, [number, isPlaying]);
  const seek = (next: number) => {
    setPlaying(false);
    setNumber(next);
  };
  const picture = pictures[number - 1];
  return (
    <>
      <div class="glass">
        <Picture png={picture?.png} label="The glass during the trial" />
      </div>
      <Slider
        label={`At ${figure(picture?.timeS ?? 0, 3)} s`}
        unit={`of ${pictures.length}`}
        min={1}
        max={pictures.length}
        value={number}
        onChange={seek}
      />
      <p class={wrongPixelCount ? undefined : "done"}>
        {wrongPixelCount
          ? `${counted(wrongPixelCount, "pixel")} did not reach a pure colour.`
          : "Every pixel reached its colour."}
      </p>
    </>
  );
}

export function Trial({ panel, waveform }: PanelProps & { waveform: Waveform }) {
  const [refresh, setRefresh] = useState(Refresh.FULL);
  const [trial, setTrial] = useResult<TryWaveformResponse>([waveform, refresh]);
  const action = useAction([waveform, refresh]);
  const run = async () => {
    setTrial(undefined);
    const source = { form: { case: "waveform" as const, value: waveform } };
    setTrial(
      await action.submit(() =>
        api.waveforms.tryWaveform({
          panel: panel.id,
          source,
          refresh,
          pictureCount: PICTURE_COUNT,
        }),
      ),
    );
  };
  const tools = (
    <>
      <Select
        unlabelled
        label="Refresh to try"
        choices={choicesOf(Refresh)}
        value={refresh}
        onChange={setRefresh}
      />
      <Button tone="primary" disabled={action.busy} onClick={run}>
        Try it
      </Button>
    </>
  );
  return (
    <Card title="Trial on the twin" tools={tools}>
      <p class="muted">From a checkerboard to the test card. The ink model is qualitative.</p>
      {trial && <Film trial={trial} />}
      <Outcome action={action} />
    </Card>
  );
}

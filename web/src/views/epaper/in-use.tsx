// The waveforms that a panel refreshes with now.
import { ConnectError } from "@connectrpc/connect";
import { api } from "../../api/clients";
import { Refresh, type Waveform } from "../../api/messages";
import { Button } from "../../parts/fields";

/** The full one, or else why it cannot be read. */
export async function readInUse(panel: string): Promise<{ waveform?: Waveform; note: string }> {
  try {
    const { waveform } = await api.waveforms.readWaveform({ panel });
    return { waveform, note: "" };
  } catch (reason) {
    const { rawMessage } = ConnectError.from(reason);
    return {
      note: `This is a built-in waveform. The one in use could not be read: ${rawMessage}.`,
    };
  }
}

export function InUseButtons({ onOpen }: { onOpen(refresh: Refresh): unknown }) {
  return (
    <>
      <Button onClick={() => onOpen(Refresh.FULL)}>The full one in use</Button>
      <Button onClick={() => onOpen(Refresh.PARTIAL)}>The partial one in use</Button>
    </>
  );
}

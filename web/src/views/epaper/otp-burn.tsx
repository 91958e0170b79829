import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import type { ChipSelect, PrepareOtpBurnResponse } from "../../api/messages";
import { useAction } from "../../parts/calls";
import { useResult } from "../../parts/drafts";
import { Button, Form, TextField } from "../../parts/fields";
import { Card } from "../../parts/layout";
import { Outcome } from "../../parts/states";
import { counted, timeOfDay } from "../../words";
import { ImageReview, type Review, reviewImage } from "./otp-review";

interface Props {
  request: { panel: string; chipSelect: ChipSelect; bank: number; image?: Uint8Array };
  chipName: string;
  onAttempt(): void;
}

export function OtpBurn({ request, chipName, onAttempt }: Props) {
  const { panel, chipSelect, bank, image } = request;
  const inputs = [chipSelect, bank, image];
  const [prepared, setPrepared] = useResult<PrepareOtpBurnResponse & { review: Review }>(inputs);
  const [typed, setTyped] = useState("");
  const preparing = useAction(inputs);
  // What became of a burn is shown whatever has been edited since.
  const burning = useAction();
  const phrase = `burn ${panel} bank ${bank}`;

  const prepare = async () => {
    setTyped("");
    setPrepared(undefined);
    burning.forget();
    const call = async () => {
      const response = await api.otp.prepareOtpBurn(request);
      return image && { ...response, review: await reviewImage({ panel, chipSelect }, image) };
    };
    setPrepared(await preparing.submit(call));
  };
  const burn = async (token: string) => {
    setPrepared(undefined);
    preparing.forget();
    await burning.run(
      () => api.otp.burnOtp({ panel, token }),
      `Burned, and verified by reading back: bank ${bank} of ${chipName}.`,
    );
    onAttempt();
  };
  const tools = (
    <Button disabled={!image || burning.busy} onClick={prepare}>
      Prepare the burn
    </Button>
  );
  return (
    <Card title="Burn" tools={tools}>
      <p class="muted">Preparing proves that reads work and saves a backup. It burns nothing.</p>
      <Outcome action={preparing} />
      <Outcome action={burning} />
      {prepared && (
        <div class="failure">
          <strong>This cannot be undone.</strong>
          <p>
            Bank {bank} of {chipName} will hold:
          </p>
          <ImageReview review={prepared.review} />
          <p>
            {counted(prepared.changes.length, "byte")} will change. To go on, type{" "}
            <code>{phrase}</code> before {timeOfDay(prepared.expiresUnixUs)}.
          </p>
          <Form onSubmit={() => typed.trim() === phrase && burn(prepared.token)}>
            <TextField label="Confirmation" value={typed} onChange={setTyped} />
            <Button tone="danger" disabled={typed.trim() !== phrase}>
              Burn for good
            </Button>
          </Form>
        </div>
      )}
    </Card>
  );
}

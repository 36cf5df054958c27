import type { JSX } from "preact";
import { SERVER_PLAYER } from "../audio/output.ts";
import { canChooseOutput, devices, outputDeviceId, revealDevices, serverPlayer } from "../state/devices.ts";
import { DeviceSelect } from "./DeviceSelect.tsx";

export function OutputSelect(): JSX.Element {
  const areOutputsNamed = devices.value.some((device) => device.kind === "audiooutput");
  const title = `The server's player (${serverPlayer.value?.name ?? "not started"})`;
  return (
    <>
      <DeviceSelect
        label="Play through"
        kind={canChooseOutput ? "audiooutput" : undefined}
        deviceId={outputDeviceId}
        others={[{ value: SERVER_PLAYER, title }]}
      />
      {canChooseOutput && !areOutputsNamed && (
        <div class="row">
          <button type="button" onClick={revealDevices}>
            List other outputs
          </button>
          <p class="hint">The browser asks for the microphone first. Nothing is recorded.</p>
        </div>
      )}
    </>
  );
}

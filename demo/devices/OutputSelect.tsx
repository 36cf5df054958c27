import type { JSX } from "preact";
import { isRemote } from "../remote/mode.ts";
import { canChooseOutput } from "./context.ts";
import { DeviceSelect } from "./DeviceSelect.tsx";
import { devices, outputDeviceId, revealDevices, serverPlayer } from "./devices.ts";
import { SERVER_PLAYER } from "./output.ts";

export function OutputSelect(): JSX.Element {
  const areOutputsNamed = devices.value.some((device) => device.kind === "audiooutput");
  const title = `The server's player (${serverPlayer.value?.name ?? "not started"})`;
  return (
    <>
      <DeviceSelect
        label="Play through"
        kind={canChooseOutput ? "audiooutput" : undefined}
        deviceId={outputDeviceId}
        others={isRemote ? [] : [{ value: SERVER_PLAYER, title }]}
      />
      {isRemote && (
        <p class="hint">
          This choice is only for the set-up, tuning and the listening test, which play from the browser.
          Choose the device that the engine plays to.
        </p>
      )}
      {!canChooseOutput && (
        <p class="hint">
          This browser cannot choose a device. Choose it in the system's sound settings, or use Chrome or
          Edge.
        </p>
      )}
      {canChooseOutput && !areOutputsNamed && (
        <div class="row">
          <button type="button" onClick={revealDevices}>
            List other outputs
          </button>
          <p class="hint">
            The browser lists outputs only after you allow the microphone. Nothing is recorded.
          </p>
        </div>
      )}
    </>
  );
}

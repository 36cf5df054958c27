import type { JSX } from "preact";
import { drivers } from "../rig/drivers.ts";
import { endSolo, isWalking, soloedDriver, walkThrough } from "./walk-through.ts";

export function WalkThrough(): JSX.Element {
  const at = soloedDriver.value;
  const driver = at === undefined ? undefined : { number: at + 1, ...drivers.value[at] };
  const isOn = isWalking.value || driver !== undefined;
  return (
    <>
      <button type="button" onClick={isOn ? endSolo : walkThrough}>
        {isOn ? "End the test" : "Test each driver in turn"}
      </button>
      <p class="hint" role="status" aria-label="Driver test">
        {driver
          ? `Driver ${driver.number} (${driver.place}) is playing, on channel ${driver.channel}.`
          : "Or press a meter to hear that driver alone."}
      </p>
    </>
  );
}

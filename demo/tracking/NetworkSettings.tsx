import type { JSX } from "preact";
import { obstacles } from "../remote/mode.ts";
import { Checkbox } from "../ui/Checkbox.tsx";
import { NumberField } from "../ui/NumberField.tsx";
import type { HeadTracking } from "./tracking.ts";

export function NetworkSettings({ tracking }: { tracking: HeadTracking }): JSX.Element | null {
  if (obstacles.networkTracker) return null;
  const { udpPort, senderInverts, admScaleMetres } = tracking.settings.value;
  return (
    <details>
      <summary>Network options</summary>
      <div class="stack">
        <NumberField
          label="Only from UDP port"
          placeholder="Any that the server listens on"
          value={udpPort}
          range={[1, 65_535]}
          isWhole
          onChange={(port) => tracking.configure({ udpPort: port })}
        />
        <Checkbox
          label="SceneRotator messages turn the scene, not the head"
          isChecked={senderInverts}
          onChange={(isOn) => tracking.configure({ senderInverts: isOn })}
        />
        <NumberField
          label="Metres for an ADM-OSC position of 1"
          value={admScaleMetres}
          range={[0.01, 100]}
          onChange={(metres = 1) => tracking.configure({ admScaleMetres: metres })}
        />
      </div>
    </details>
  );
}

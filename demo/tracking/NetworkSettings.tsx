import type { JSX } from "preact";
import { obstacles } from "../remote/mode.ts";
import { NumberField } from "../ui/NumberField.tsx";
import { Select } from "../ui/Select.tsx";
import type { HeadTracking } from "./tracking.ts";
import { oscTurnOf } from "./tracking-settings.ts";

const TURNS = [
  { value: "usual", title: "What is usual for its address" },
  { value: "head", title: "The head's turn" },
  { value: "scene", title: "The scene's turn" },
] as const;

export function NetworkSettings({ tracking }: { tracking: HeadTracking }): JSX.Element | null {
  if (obstacles.networkTracker) return null;
  const { udpPort, admScaleMetres } = tracking.settings.value;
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
        <Select
          label="An OSC sender gives"
          options={TURNS}
          value={oscTurnOf(tracking.settings.value) ?? "usual"}
          onChange={(turn) =>
            tracking.configure({ oscTurn: turn === "usual" ? undefined : turn, senderInverts: true })
          }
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

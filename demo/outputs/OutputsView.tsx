import type { JSX } from "preact";
import { OutputSelect } from "../devices/OutputSelect.tsx";
import { PlayerStatus } from "../devices/PlayerStatus.tsx";
import { RoomPlan } from "../plan/RoomPlan.tsx";
import { Transport } from "../playback/Transport.tsx";
import { AuditionFields } from "../rig/AuditionFields.tsx";
import { isBinaural, playsOnEarpieces } from "../rig/kinds.ts";
import { cup, rig } from "../rig/rig.ts";
import { RigFiles } from "../rig/saving/RigFiles.tsx";
import { Card } from "../ui/Card.tsx";
import { Cups } from "./Cups.tsx";
import { DriverMeters } from "./DriverMeters.tsx";
import { WalkThrough } from "./WalkThrough.tsx";
import { WiringTable } from "./WiringTable.tsx";

export function OutputsView(): JSX.Element {
  if (playsOnEarpieces(rig.value)) {
    return (
      <div class="outputs">
        <Card title="Headphones">
          <p class="hint">Channel 1 is the left ear and channel 2 the right. There is nothing to wire.</p>
          <DriverMeters />
          <Transport />
        </Card>
        <Card title="Output">
          <OutputSelect />
          <PlayerStatus />
          {!isBinaural(rig.value) && <AuditionFields />}
        </Card>
      </div>
    );
  }
  return (
    <div class="outputs">
      <Card title="Drivers">
        {cup.value ? <Cups places={cup.value.drivers} isNumbered /> : <RoomPlan />}
        <DriverMeters />
        <WalkThrough />
        <Transport />
        {cup.value && (
          <p class="hint">
            <a href="#cup">Lay out and build a cup</a> of your own.
          </p>
        )}
      </Card>
      <Card title="Wiring">
        <OutputSelect />
        <PlayerStatus />
        <p class="hint">
          If a test sound comes from the wrong driver, give that channel to the driver that you heard. Use
          trim and delay only to correct the hardware, because the filters already allow for distance.
        </p>
        <WiringTable />
        <RigFiles />
      </Card>
    </div>
  );
}

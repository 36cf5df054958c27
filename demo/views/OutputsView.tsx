import type { JSX } from "preact";
import { AuditionFields } from "../components/AuditionFields.tsx";
import { Card } from "../components/Card.tsx";
import { Cups } from "../components/Cups.tsx";
import { DriverMeters } from "../components/DriverMeters.tsx";
import { OutputSelect } from "../components/OutputSelect.tsx";
import { PlayerStatus } from "../components/PlayerStatus.tsx";
import { RoomPlan } from "../components/plan/RoomPlan.tsx";
import { Transport } from "../components/Transport.tsx";
import { WalkThrough } from "../components/WalkThrough.tsx";
import { WiringTable } from "../components/WiringTable.tsx";
import { RigFiles } from "../rigs/RigFiles.tsx";
import { headphones, isBinaural, rig } from "../state/rig.ts";

export function OutputsView(): JSX.Element {
  if (isBinaural.value || rig.value.audition) {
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
          {!isBinaural.value && <AuditionFields />}
        </Card>
      </div>
    );
  }
  return (
    <div class="outputs">
      <Card title="Drivers">
        {headphones.value ? <Cups places={headphones.value.drivers} isNumbered /> : <RoomPlan />}
        <DriverMeters />
        <WalkThrough />
        <Transport />
      </Card>
      <Card title="Wiring">
        <OutputSelect />
        <PlayerStatus />
        <p class="hint">
          If a test comes from the wrong driver, give its channel to the driver that you heard. Trim and delay
          correct the hardware: the filters already allow for distance.
        </p>
        <WiringTable />
        <RigFiles />
      </Card>
    </div>
  );
}

import "./ListenView.css";
import type { JSX } from "preact";
import { Card } from "../components/Card.tsx";
import { Cups } from "../components/Cups.tsx";
import { EarCheck } from "../components/EarCheck.tsx";
import { HeadPanel } from "../components/HeadPanel.tsx";
import { PlayerStatus } from "../components/PlayerStatus.tsx";
import { RoomPlan } from "../components/RoomPlan.tsx";
import { ScenePlan } from "../components/ScenePlan.tsx";
import { SeparationPanel } from "../components/SeparationPanel.tsx";
import { SoundPanel } from "../components/SoundPanel.tsx";
import { SourceControls } from "../components/SourceControls.tsx";
import { SpeakersPanel } from "../components/SpeakersPanel.tsx";
import { TrackingPanel } from "../components/TrackingPanel.tsx";
import { Transport } from "../components/Transport.tsx";
import { Warnings } from "../components/Warnings.tsx";
import { canPlace } from "../state/play-as.ts";
import { pairSize, rig } from "../state/rig.ts";

export function ListenView(): JSX.Element {
  const { listeners, headphones, speakers } = rig.value;
  const isWorn = speakers.length === 0;
  const where = pairSize.value ? "Sit midway between them" : "Sit as the plan shows";
  return (
    <div class="listen">
      <div class="listen-stage">
        <Card
          title={
            headphones
              ? "Sound around you, shaped by your own ears"
              : isWorn
                ? "Sound around you, on headphones"
                : "Headphone sound, from your speakers"
          }
        >
          {isWorn ? (
            <>
              <p class="hint">Press Play, then drag a source, or turn your head.</p>
              {headphones && <Cups places={headphones.drivers} />}
              <ScenePlan />
              <SourceControls />
            </>
          ) : (
            <>
              <p class="hint">{where}, face forward and press Play.</p>
              <RoomPlan />
            </>
          )}
          <Transport />
          <PlayerStatus />
          <EarCheck />
          <Warnings />
        </Card>
      </div>
      <div class="listen-settings">
        <SpeakersPanel />
        {listeners.map((_, listener) => (
          <TrackingPanel key={listener} listener={listener} />
        ))}
        <SoundPanel />
        {!headphones && <HeadPanel />}
      </div>
      <div class="listen-results">
        {!isWorn && canPlace.value && (
          <Card title="Around you">
            <ScenePlan />
            <SourceControls />
          </Card>
        )}
        {!isWorn && <SeparationPanel />}
      </div>
    </div>
  );
}

import "./ListenView.css";
import type { JSX } from "preact";
import { Card } from "../components/Card.tsx";
import { EarCheck } from "../components/EarCheck.tsx";
import { HeadPanel } from "../components/HeadPanel.tsx";
import { PlayerStatus } from "../components/PlayerStatus.tsx";
import { RoomPlan } from "../components/RoomPlan.tsx";
import { SeparationPanel } from "../components/SeparationPanel.tsx";
import { SoundPanel } from "../components/SoundPanel.tsx";
import { SpeakersPanel } from "../components/SpeakersPanel.tsx";
import { TrackingPanel } from "../components/TrackingPanel.tsx";
import { Transport } from "../components/Transport.tsx";
import { Warnings } from "../components/Warnings.tsx";
import { pairSize, rig } from "../state/rig.ts";

export function ListenView(): JSX.Element {
  const { listeners } = rig.value;
  const where = pairSize.value ? "Sit midway between them" : "Sit as the plan shows";
  return (
    <div class="listen">
      <div class="listen-stage">
        <Card title="Headphone sound, from your speakers">
          <p class="hint">{where}, face forward and press Play.</p>
          <RoomPlan />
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
        <HeadPanel />
      </div>
      <div class="listen-results">
        <SeparationPanel />
      </div>
    </div>
  );
}

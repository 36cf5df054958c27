import type { JSX } from "preact";
import { EffectSummary } from "../analysis/EffectSummary.tsx";
import { OutputSelect } from "../devices/OutputSelect.tsx";
import { PlayerStatus } from "../devices/PlayerStatus.tsx";
import { Cups } from "../outputs/Cups.tsx";
import { RoomPlan } from "../plan/RoomPlan.tsx";
import { EarCheck } from "../playback/EarCheck.tsx";
import { Player } from "../playback/Player.tsx";
import { EffectSwitch, PlayButton, Volume } from "../playback/Transport.tsx";
import { AuditionFields } from "../rig/AuditionFields.tsx";
import { HeadSettings } from "../rig/HeadSettings.tsx";
import { hasSpeakers } from "../rig/kinds.ts";
import { RoomChoice } from "../rig/RoomChoice.tsx";
import { cup, rig } from "../rig/rig.ts";
import { SetUpFields } from "../rig/SetUpFields.tsx";
import { RigFiles } from "../rig/saving/RigFiles.tsx";
import { SoundSettings } from "../sound/SoundSettings.tsx";
import { FollowButton, FollowStatus } from "../tracking/Follow.tsx";
import { TrackerSettings } from "../tracking/TrackerSettings.tsx";
import { Section } from "../ui/Section.tsx";
import { Warnings } from "./Warnings.tsx";

function Start(): JSX.Element {
  const { listeners } = rig.value;
  const worn = cup.value ? "shaped by your own ears" : "on headphones";
  return (
    <div class="listen-start card">
      <div class="listen-set-up stack">
        <h2>
          {hasSpeakers(rig.value) ? "Headphone sound, from your speakers" : `Sound around you, ${worn}`}
        </h2>
        <SetUpFields />
      </div>
      <div class="listen-buttons">
        <PlayButton />
        <FollowButton listener={0} />
      </div>
      <Player />
      <div class="listen-following stack">
        <FollowStatus listener={0} />
        {listeners
          .slice(1)
          .flatMap((_, at) => [
            <FollowButton key={`button ${at}`} listener={at + 1} />,
            <FollowStatus key={`status ${at}`} listener={at + 1} />,
          ])}
      </div>
      <div class="listen-levels stack">
        <EffectSwitch />
        <Volume />
      </div>
    </div>
  );
}

function Room(): JSX.Element {
  const { audition } = rig.value;
  return (
    <section class="listen-room" aria-label="Your room">
      <RoomPlan showsSources />
      <div class="listen-results stack">
        {cup.value && <Cups places={cup.value.drivers} />}
        {hasSpeakers(rig.value) && <EffectSummary />}
        <div class="listen-verdict">
          {hasSpeakers(rig.value) ? <RoomChoice /> : <p>Put on your headphones, and press Play.</p>}
          <EarCheck />
        </div>
        {audition && <p class="warning">These speakers are being simulated, for headphones. See “Output”.</p>}
        <PlayerStatus />
        <Warnings />
      </div>
    </section>
  );
}

function Settings(): JSX.Element {
  const { listeners } = rig.value;
  return (
    <div class="listen-settings card">
      <Section id="sound" title="Sound">
        <SoundSettings />
      </Section>
      <Section id="rigs" title="Save and share">
        <RigFiles />
      </Section>
      <Section id="tracker" title="Tracker">
        {listeners.map((_, listener) => (
          <TrackerSettings key={listener} listener={listener} />
        ))}
      </Section>
      {!cup.value && (
        <Section id="head" title="Head and filters">
          <HeadSettings />
        </Section>
      )}
      <Section id="output" title="Output">
        <OutputSelect />
        {hasSpeakers(rig.value) && <AuditionFields />}
      </Section>
    </div>
  );
}

export function ListenView(): JSX.Element {
  return (
    <div class="listen">
      <Start />
      <Room />
      <Settings />
    </div>
  );
}

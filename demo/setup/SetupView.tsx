import type { ComponentType, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { stopActivity } from "../measure/activity.ts";
import { KeptCard } from "../measure/KeptCard.tsx";
import { hasSpeakers } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { SetUpFields } from "../rig/SetUpFields.tsx";
import { Card } from "../ui/Card.tsx";
import { STEPS, type Step, shownStep } from "./progress.ts";
import { holding, worker } from "./sitting.ts";
import { closeStudio } from "./sounds.ts";
import { goTo, progress, setback } from "./state.ts";
import { EarStep, Holding } from "./steps/EarStep.tsx";
import { CameraStep, LevelStep, PlaceStep, SpeakersStep } from "./steps/FirstSteps.tsx";
import { ResultStep } from "./steps/ResultStep.tsx";
import { WayStep } from "./steps/WayStep.tsx";

const CARDS: Record<Step, { name: string; title: string; Body: ComponentType }> = {
  speakers: { name: "Left and right", title: "Which speaker is left?", Body: SpeakersStep },
  level: { name: "Level", title: "Set the level", Body: LevelStep },
  place: { name: "Speakers", title: "Where do your speakers stand?", Body: PlaceStep },
  camera: { name: "Camera", title: "Shall the camera follow your head?", Body: CameraStep },
  way: { name: "Microphone", title: "How will you record?", Body: WayStep },
  left: { name: "Left ear", title: "The left ear", Body: () => <EarStep ear="left" /> },
  right: { name: "Right ear", title: "The right ear", Body: () => <EarStep ear="right" /> },
  result: { name: "Result", title: "The result", Body: ResultStep },
};

function StepList({ current }: { current: Step }): JSX.Element {
  const { takes, outcome } = progress.value;
  const isDone = (step: Step): boolean => {
    if (step === "left" || step === "right") return takes[step] !== undefined;
    return outcome !== undefined || STEPS.indexOf(step) < STEPS.indexOf(current);
  };
  return (
    <ol class="setup-steps" aria-label="Steps">
      {STEPS.map((step, at) => (
        <li key={step}>
          <button
            type="button"
            aria-current={step === current ? "step" : undefined}
            data-done={isDone(step)}
            disabled={holding.value !== undefined || (step === "result" && !outcome)}
            onClick={() => goTo(step)}
          >
            <span class="setup-number" aria-hidden="true">
              {isDone(step) && step !== current ? "✓" : at + 1}
            </span>
            <span class="setup-name">{CARDS[step].name}</span>
          </button>
        </li>
      ))}
    </ol>
  );
}

function Guide(): JSX.Element {
  const step = shownStep(progress.value);
  const held = holding.value;
  const { Body } = CARDS[step];
  const title = held && step === "result" ? "The check" : CARDS[step].title;
  const heading = useRef<HTMLHeadingElement>(null);
  const body = held ? "holding" : step;
  const shown = useRef(body);
  // The button that had the focus went with the last card.
  useEffect(() => {
    if (shown.current !== body && !held) heading.current?.focus();
    shown.current = body;
  });
  return (
    <>
      <StepList current={step} />
      <section class="card setup-card" aria-label="Guided set-up">
        <p class="label">
          Step {STEPS.indexOf(step) + 1} of {STEPS.length}
        </p>
        <h2 ref={heading} tabIndex={-1}>
          {title}
        </h2>
        {held ? <Holding {...held} /> : <Body />}
      </section>
    </>
  );
}

function leave(): void {
  stopActivity();
  closeStudio();
  worker.close();
  setback.value = undefined;
}

export function SetupView(): JSX.Element {
  useEffect(() => leave, []);
  const isGuided = hasSpeakers(rig.value) && rig.value.listeners.length === 1;
  return (
    <div class="setup">
      {isGuided ? (
        <Guide />
      ) : (
        <Card title="Set up">
          <p>
            This guide fits speakers to one listener. To use it, choose a set-up with speakers and one seat.
          </p>
          <SetUpFields />
        </Card>
      )}
      <div class="setup-branches stack" hidden={holding.value !== undefined}>
        <p class="hint">
          With no microphone at all, you can <a href="#tune">tune by ear</a>. You can also{" "}
          <a href="#measure">measure with in-ear microphones</a>, if you own a pair.
        </p>
        <details>
          <summary>Earlier measurements</summary>
          <KeptCard />
        </details>
      </div>
    </div>
  );
}

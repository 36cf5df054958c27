import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { isBinaural } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { Card } from "../ui/Card.tsx";
import { closeMicrophones, obstacle, result, type Step, step } from "./flow.ts";
import { KeptCard } from "./KeptCard.tsx";
import { ProofStep, ResultStep } from "./ResultSteps.tsx";
import { LevelStep, MicrophonesStep, SweepsStep } from "./SetupSteps.tsx";

const STEPS: Record<Step, string> = {
  microphones: "Microphones",
  level: "Level",
  sweeps: "Sweeps",
  result: "Result",
  proof: "Separation",
};

function CurrentStep(): JSX.Element {
  const taken = result.value;
  if (step.value === "level") return <LevelStep />;
  if (step.value === "sweeps") return <SweepsStep />;
  if (step.value === "microphones" || !taken) return <MicrophonesStep />;
  return step.value === "result" ? <ResultStep result={taken} /> : <ProofStep result={taken} />;
}

function Steps(): JSX.Element {
  const marker = useRef<HTMLLIElement>(null);
  const shown = useRef(step.value);
  // The button that had the focus went with the last step.
  useEffect(() => {
    if (shown.current !== step.value) marker.current?.focus();
    shown.current = step.value;
  });
  return (
    <>
      <ol class="measure-steps" aria-label="Steps">
        {Object.entries(STEPS).map(([id, title]) =>
          id === step.value ? (
            <li key={id} ref={marker} tabIndex={-1} aria-current="step">
              {title}
            </li>
          ) : (
            <li key={id}>{title}</li>
          ),
        )}
      </ol>
      <CurrentStep />
    </>
  );
}

export function MeasureView(): JSX.Element {
  useEffect(() => closeMicrophones, []);
  return (
    <div class="measure">
      <Card title="Measure your ears and room">
        {obstacle.value ? (
          <p>
            {obstacle.value}{" "}
            {!isBinaural(rig.value) && (
              <>
                The command line can use any number of microphones. Save the rig under Outputs, and see{" "}
                <code>earfield sweep --help</code>.
              </>
            )}
          </p>
        ) : (
          <Steps />
        )}
      </Card>
      <KeptCard />
    </div>
  );
}

import type { JSX } from "preact";
import { inUsersUnit } from "../ui/units/units.ts";
import { isAnalysing, speakerAnalysis } from "./analysis.ts";
import { EffectBars } from "./EffectBars.tsx";
import { type Expected, STEPS, type Step, VERDICTS } from "./forecast.ts";

function BestStep({ step, advice }: Step): JSX.Element {
  const { action, href } = STEPS[step];
  return (
    <p class="effect-step">
      The step that would help most is to {href ? <a href={href}>{action}</a> : <b>{action}</b>}.{" "}
      {!href && inUsersUnit(advice)}
    </p>
  );
}

function Forecast({ expected }: { expected: Expected }): JSX.Element {
  const best = expected.steps.at(0);
  return (
    <>
      <div class="effect-words">
        <strong>{VERDICTS[expected.effect]}</strong>
        {best && <BestStep {...best} />}
        <p class="hint">
          {expected.basis === "measurement"
            ? "This comes from your measurement."
            : "This estimate allows for echoes and small errors."}{" "}
          <a href="#analysis">Details</a>
        </p>
      </div>
      <EffectBars expected={expected} />
    </>
  );
}

/** What to expect of the speakers in a real room. The last forecast holds its place while the next is worked out. */
export function EffectSummary(): JSX.Element {
  const expected = speakerAnalysis.value?.expected;
  return (
    <div class="effect-summary" aria-busy={isAnalysing.value}>
      {expected ? (
        <Forecast expected={expected} />
      ) : (
        <strong>
          {isAnalysing.value ? "Working out what to expect…" : "There is no forecast for this set-up."}
        </strong>
      )}
    </div>
  );
}

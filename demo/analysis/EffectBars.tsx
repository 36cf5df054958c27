import type { JSX } from "preact";
import { type Expected, headlineDb, STEPS } from "./forecast.ts";

/** The scale is never shorter, so that a small effect looks small. */
const MIN_SCALE_DB = 15;

/** Plain stereo, the expected result and the best step, on one scale. */
export function EffectBars({ expected }: { expected: Expected }): JSX.Element {
  const bars = [
    { kind: "plain", title: "Plain stereo", decibels: headlineDb(expected.plainSeparationDb) },
    { kind: "expected", title: "With earfield", decibels: headlineDb(expected.separationDb) },
    ...expected.steps
      .slice(0, 1)
      .map(({ step, separationDb }) => ({ kind: "step", title: STEPS[step].title, decibels: separationDb })),
  ];
  const scaleDb = Math.max(MIN_SCALE_DB, ...bars.map(({ decibels }) => decibels));
  const figures = bars.map(({ title, decibels }) => `${title}: ${decibels.toFixed(1)} dB.`);
  const description = `The expected separation between your ears. ${figures.join(" ")}`;
  return (
    <div class="effect-bars" role="img" aria-label={description} title={description}>
      <span class="effect-bars-caption">Separation between your ears</span>
      {bars.map(({ kind, title, decibels }) => (
        <div key={kind} data-kind={kind}>
          {title}
          <span class="effect-track">
            <span style={{ width: `${(100 * Math.max(0, decibels)) / scaleDb}%` }} />
          </span>
        </div>
      ))}
    </div>
  );
}

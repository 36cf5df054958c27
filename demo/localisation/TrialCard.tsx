import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { OutputSelect } from "../devices/OutputSelect.tsx";
import { bind } from "../ui/bind.ts";
import { Card } from "../ui/Card.tsx";
import { Choice } from "../ui/Choice.tsx";
import { Dial } from "./Dial.tsx";
import { answerBy, closePresenter, levelDb, phase, pointed, setAside, step } from "./progress.ts";
import { type Direction, LEVEL_DB, type Run } from "./run.ts";

const STEP_TITLES = {
  ready: "Play the sound",
  preparing: "Preparing…",
  playing: "Listen…",
  answering: "Answer",
};
const WAYS = [
  { value: "pointer", title: "Pointer" },
  { value: "head", title: "Head tracker" },
] as const;
const HINTS = {
  pointer: "Face the front and keep still while it plays. Then mark where it came from, and answer.",
  head: "Face the front and keep still while it plays. Then turn your nose to where it came from, and answer.",
};

/** Shows nothing of the condition or the target, so that the test is blind. */
export function TrialCard({ run }: { run: Run }): JSX.Element {
  useEffect(() => closePresenter, [run.startedAt]);
  const isDisabled = phase.value !== "answering";
  const point = (change: Partial<Direction>): void => {
    pointed.value = { ...pointed.value, ...change };
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (event.repeat) return;
    step(run);
    (event.currentTarget as HTMLElement).querySelector("button")?.focus();
  };
  return (
    <>
      <Card title={`Trial ${run.answers.length + 1} of ${run.trials.length}`}>
        <progress aria-label="Answered" value={run.answers.length} max={run.trials.length} />
        <p class="hint">{HINTS[answerBy.value]}</p>
        <fieldset class="trial" aria-label="Your answer" onKeyDown={onKeyDown}>
          {answerBy.value === "pointer" && (
            <>
              <Dial
                name="Azimuth"
                degrees={pointed.value.azimuth}
                isDisabled={isDisabled}
                onChange={(azimuth) => point({ azimuth })}
              />
              <Dial
                name="Elevation"
                degrees={pointed.value.elevation}
                isDisabled={isDisabled}
                onChange={(elevation) => point({ elevation })}
              />
            </>
          )}
          {/* The second click of a double click would answer a trial, or play the next, by accident. */}
          <button type="button" class="main-action" onClick={(event) => event.detail < 2 && step(run)}>
            {STEP_TITLES[phase.value]}
          </button>
        </fieldset>
      </Card>
      <Card title="While you listen">
        <Choice label="Answer by" options={WAYS} {...bind(answerBy)} />
        <label class="field">
          <span class="label">Level, {`${levelDb.value} dB`.replace("-", "−")}</span>
          <input
            type="range"
            min={LEVEL_DB.min}
            max={LEVEL_DB.max}
            value={levelDb.value}
            onInput={(event) => {
              levelDb.value = event.currentTarget.valueAsNumber;
            }}
          />
        </label>
        <OutputSelect />
        <button type="button" onClick={() => setAside(run)}>
          Stop and see results
        </button>
      </Card>
    </>
  );
}

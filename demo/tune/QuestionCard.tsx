import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Card } from "../ui/Card.tsx";
import { answer, cancel, finishEarly, goBack, isSounding, toggleSound, turn } from "./progress.ts";
import { type Answer, type Search, type Side, STEP_COUNT } from "./search.ts";

const ANSWERS: { value: Answer; title: string; key: string; candidate?: number }[] = [
  { value: "first", title: "1 is quieter", key: "1", candidate: 0 },
  { value: "second", title: "2 is quieter", key: "2", candidate: 1 },
  { value: "same", title: "No difference", key: "0" },
];

function onKeyDown({ key, repeat, ctrlKey, metaKey, altKey, target }: KeyboardEvent): void {
  if (repeat || ctrlKey || metaKey || altKey || target instanceof HTMLSelectElement) return;
  const given = ANSWERS.find((one) => one.key === key);
  if (given) answer(given.value);
  else if (key === "Backspace") goBack();
  else if (key === "Escape") toggleSound();
}

/** Shows nothing of the two tunings, so that the choice is blind. */
export function QuestionCard({ search, quietEar }: { search: Search; quietEar: Side }): JSX.Element {
  const step = search.answered.length;
  const isOtherEar = step > 0 && search.answered[step - 1].quietEar !== quietEar;
  const prompt = useRef<HTMLParagraphElement>(null);
  useEffect(() => {
    prompt.current?.focus();
    window.addEventListener("keydown", onKeyDown);
    return () => window.removeEventListener("keydown", onKeyDown);
  }, []);
  const isHeard = turn.value !== undefined;
  const waiting = isSounding.value ? "Preparing…" : "Paused.";
  return (
    <Card title={`Step ${step + 1} of ${STEP_COUNT}`}>
      <progress aria-label="Answered" value={step} max={STEP_COUNT} />
      <p class="tune-prompt" role="status" tabIndex={-1} ref={prompt}>
        {isOtherEar && <strong>Change ears. </strong>}
        Which is quieter at your <strong data-ear={quietEar}>{quietEar} ear</strong>?
      </p>
      <p class="hint">
        The noise is meant for your {quietEar === "left" ? "right" : "left"} ear. Block that ear with a
        fingertip, keep your elbow down, and keep still.
      </p>
      <div class="tune-pair">
        {ANSWERS.map(({ value, title, key, candidate }) => (
          <button
            key={value}
            type="button"
            data-playing={isHeard && turn.value === candidate}
            aria-disabled={!isHeard}
            aria-keyshortcuts={key}
            onClick={() => answer(value)}
          >
            {title}
          </button>
        ))}
      </div>
      <p class="hint">
        {isHeard
          ? "The two noises take turns, starting with 1. Each button lights up as its noise plays."
          : waiting}
      </p>
      <div class="row">
        <button type="button" disabled={step === 0} onClick={goBack}>
          Back
        </button>
        <button type="button" onClick={toggleSound}>
          {isSounding.value ? "Pause" : "Resume"}
        </button>
        <button type="button" disabled={step === 0} onClick={finishEarly}>
          Finish now
        </button>
        <button type="button" onClick={cancel}>
          Cancel
        </button>
      </div>
      <p class="hint tune-keys">
        Keys: 1, 2, or 0 for no difference. Backspace goes back, and Escape pauses.
      </p>
    </Card>
  );
}

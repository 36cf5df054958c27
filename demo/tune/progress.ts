import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { parseRig } from "earfield";
import { outputDeviceId } from "../devices/devices.ts";
import { engine } from "../playback/engine.ts";
import { clearProblem, reportProblem, toProblem } from "../problems/problems.ts";
import { rig, soundingRig } from "../rig/rig.ts";
import { levelWorker, playPair } from "./presenter.ts";
import {
  type Answer,
  bestTuning,
  type Comparison,
  FINE_HZ,
  nextComparison,
  type Search,
  type Side,
  startSearch,
  type Tuning,
  UNTUNED,
  withAnswer,
  withoutLastAnswer,
} from "./search.ts";
import { forTrials, withTuning } from "./stimulus.ts";

const TOPIC = "tuning";

const chosenListener = signal(0);
export const listener = computed(() => Math.min(chosenListener.value, rig.value.listeners.length - 1));
export const saved = computed((): Tuning => rig.value.listeners[listener.value].tuning ?? UNTUNED);

/** It outlasts its last question, so that Back still works from the result. */
export const search = signal<Search | undefined>(undefined);
/** What Save would store: the search's result, or what was typed. */
export const draft = signal<Tuning | undefined>(undefined);
export const question = computed(() =>
  search.value && !draft.value ? nextComparison(search.value) : undefined,
);
export const comparedEar = signal<Side>("left");
export const isSounding = signal(false);
/** Which of the pair is being heard. Undefined in silence, and while the pair is made ready. */
export const turn = signal<number | undefined>(undefined);
export const hasJustSaved = signal(false);

const comparison = computed(
  (): Comparison | undefined =>
    question.value ??
    (draft.value && { quietEar: comparedEar.value, bandHz: FINE_HZ, pair: [saved.value, draft.value] }),
);

export const isSameTuning = (a: Tuning, b: Tuning): boolean =>
  a.headSize === b.headSize && a.centring === b.centring && a.strength === b.strength;

function show(nextSearch: Search | undefined, nextDraft: Tuning | undefined, withSound: boolean): void {
  batch(() => {
    search.value = nextSearch;
    draft.value = nextDraft;
    isSounding.value = withSound;
    hasJustSaved.value = false;
  });
}

export const cancel = (): void => show(undefined, undefined, false);
export const start = (): void => show(startSearch(rig.value, listener.value), undefined, true);
export const edit = (change: Partial<Tuning>): void =>
  show(search.value, { ...(draft.value ?? saved.value), ...change }, isSounding.value);

export function chooseListener(index: number): void {
  cancel();
  chosenListener.value = index;
}

/** Ignored until the pair can be heard, so that a double click does not answer the next question too. */
export function answer(given: Answer): void {
  if (!search.value || !question.value || turn.value === undefined) return;
  const next = withAnswer(search.value, given);
  show(next, nextComparison(next) ? undefined : bestTuning(next), true);
}

export function goBack(): void {
  const current = search.value;
  if (!current?.answered.length) return;
  const wasCutShort = draft.value && nextComparison(current);
  show(wasCutShort ? current : withoutLastAnswer(current), undefined, true);
}

export function finishEarly(): void {
  if (search.value) show(search.value, bestTuning(search.value), true);
}

export function toggleSound(): void {
  isSounding.value = !isSounding.value;
}

export function save(): void {
  const tuning = draft.value;
  if (!tuning) return;
  cancel();
  rig.value = parseRig(
    withTuning(rig.value, listener.value, isSameTuning(tuning, UNTUNED) ? undefined : tuning),
  );
  hasJustSaved.value = true;
}

/** Makes the sound follow the state, until the function returned is called. The answers so far are kept. */
export function playWhileShown(): () => void {
  const stopPlaying = effect(() => {
    const pair = comparison.value;
    void outputDeviceId.value;
    if (!pair || !isSounding.value) return;
    const playing = new AbortController();
    const onError = (error: unknown): void => {
      if (playing.signal.aborted) return;
      isSounding.value = false;
      reportProblem(TOPIC, toProblem(error, "The noise could not play."));
    };
    const onTurn = (candidate: number): void => {
      turn.value = candidate;
    };
    untracked(() => {
      clearProblem(TOPIC);
      const options = { abort: playing.signal, onTurn, onError };
      playPair(forTrials(rig.value), listener.value, pair, options).catch(onError);
    });
    return () => {
      playing.abort();
      turn.value = undefined;
    };
  });
  return () => {
    stopPlaying();
    isSounding.value = false;
    levelWorker.close();
  };
}

// Answers about one rig say nothing about another.
soundingRig.subscribe(cancel);

// The pair shares the engine's output, so it is lost when the engine's sound is.
engine.subscribe((current) => {
  if (!current) isSounding.value = false;
});

import { computed, signal } from "@preact/signals";
import { offsetFrom } from "earfield/tracking";
import { outputDeviceId } from "../devices/devices.ts";
import { attempt, ProblemError } from "../problems/problems.ts";
import { headTracking } from "../tracking/tracking.ts";
import { BurstPresenter } from "./presenter.ts";
import { type Answer, type Condition, type Direction, isComplete, LEVEL_DB, type Run } from "./run.ts";
import { runs, saveRun } from "./saved-runs.ts";
import { setup } from "./setup.ts";
import { planTrials } from "./stimuli.ts";

const TOPIC = "localisation";
const AHEAD: Direction = { azimuth: 0, elevation: 0 };

export const activeRun = computed(() => runs.value.find((run) => !run.isSetAside && !isComplete(run)));
export const phase = signal<"ready" | "preparing" | "playing" | "answering">("ready");
/** From 0 to 1 while a headphone cup is being solved. */
export const solvedFraction = signal<number | undefined>(undefined);
export const pointed = signal(AHEAD);
export const answerBy = signal<Answer["by"]>("pointer");

const lastLevelDb = (run?: Run): number => run?.answers.at(-1)?.levelDb ?? LEVEL_DB.start;
export const levelDb = signal(lastLevelDb(activeRun.peek()));

let presenter: BurstPresenter | undefined;
/** The slider may move between a burst and its answer. */
let playedLevelDb = levelDb.peek();

/** Frees the engines. The next burst builds them again. */
export function closePresenter(): void {
  presenter?.close();
  presenter = undefined;
  if (phase.peek() !== "answering") phase.value = "ready";
}

/** Resolves to whether the action ran to its end. */
async function withPresenter(
  conditions: readonly Condition[],
  action: (open: BurstPresenter) => unknown,
): Promise<boolean> {
  let own = presenter;
  const hasWorked = await attempt(TOPIC, "The test could not play.", async () => {
    try {
      if (!own) {
        own = new BurstPresenter(conditions);
        phase.value = "preparing";
        solvedFraction.value = undefined;
        presenter = own;
        await own.open(outputDeviceId.peek(), (fraction) => {
          solvedFraction.value = fraction;
        });
      }
      await own.borrowDevice();
      if (own === presenter) await action(own);
    } catch (error) {
      // A presenter that was closed on purpose has not failed.
      if (own === presenter) throw error;
    }
  });
  if (!hasWorked) closePresenter();
  return hasWorked && own === presenter;
}

export function takeUp(run: Run): void {
  phase.value = "ready";
  pointed.value = AHEAD;
  levelDb.value = lastLevelDb(run);
  saveRun({ ...run, isSetAside: false });
}

/** Every condition is tried first, so that a refusal leaves no empty run behind. */
export async function startRun(): Promise<void> {
  if (phase.value === "preparing") return;
  const { conditions, trialsEach, seed } = setup.value;
  closePresenter();
  await withPresenter(conditions, () => {
    const trials = planTrials(conditions.length, trialsEach, seed);
    const startedAt = new Date().toISOString();
    takeUp({ conditions, trialsEach, seed, startedAt, trials, answers: [], isSetAside: false });
  });
}

export function setAside(run: Run): void {
  closePresenter();
  saveRun({ ...run, isSetAside: true });
}

async function playTrial(run: Run): Promise<void> {
  const hasPlayed = await withPresenter(run.conditions, (open) => {
    phase.value = "playing";
    playedLevelDb = levelDb.value;
    return open.play(run.trials[run.answers.length], playedLevelDb, headTracking(0).realTracker.value);
  });
  if (hasPlayed) phase.value = "answering";
}

/** Where the nose points, from the seat. */
function faced(): Direction {
  const tracking = headTracking(0);
  if (tracking.running.value?.tracker.state !== "tracking") {
    throw new ProblemError({
      what: "No tracker is following your head at the moment.",
      cure: "Start one in the Listen view, or answer by pointer.",
    });
  }
  const { yaw, pitch } = offsetFrom(tracking.seat.value, tracking.pose());
  return { azimuth: yaw, elevation: pitch };
}

function recordAnswer(run: Run): void {
  const by = answerBy.value;
  const response = by === "head" ? faced() : pointed.value;
  saveRun({ ...run, answers: [...run.answers, { response, by, levelDb: playedLevelDb }] });
  pointed.value = AHEAD;
  phase.value = "ready";
}

/** Plays the trial, or takes its answer: one key does both, for a listener who faces away from the screen. */
export function step(run: Run): void {
  if (phase.value === "ready") void playTrial(run);
  else if (phase.value === "answering")
    void attempt(TOPIC, "That answer was not taken.", () => recordAnswer(run));
}

outputDeviceId.subscribe(closePresenter);

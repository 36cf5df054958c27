import { batch, computed, effect, signal } from "@preact/signals";
import { engine, holdOutput } from "../playback/engine.ts";
import { playback } from "../playback/playback.ts";
import { attempt } from "../problems/problems.ts";
import { drivers } from "../rig/drivers.ts";
import { viewId } from "../ui/route.ts";

const STEP_MS = 1500;

/** The driver that is playing alone, in place of the programme. */
export const soloedDriver = signal<number | undefined>(undefined);
export const isWalking = signal(false);

/** Counts requests, so that a slow start can tell that it is no longer wanted. */
let turn = 0;

export function endSolo(): void {
  turn++;
  batch(() => {
    soloedDriver.value = undefined;
    isWalking.value = false;
  });
}

async function startAt(driver: number, walks: boolean): Promise<void> {
  endSolo();
  const ownTurn = turn;
  isWalking.value = walks;
  const isReady = await attempt("playback", "The test sound could not start.", playback.prepare);
  if (turn !== ownTurn) return;
  if (isReady) soloedDriver.value = driver;
  else endSolo();
}

export const walkThrough = (): Promise<void> => startAt(0, true);

export function toggleSolo(driver: number): void {
  if (soloedDriver.value === driver) endSolo();
  else void startAt(driver, false);
}

effect(() => {
  const [current, driver] = [engine.value, soloedDriver.value];
  if (!current || driver === undefined) return;
  const output = drivers.value[driver]?.channel - 1;
  // A new channel may lie beyond this engine's, until the next engine arrives.
  if (!(output < current.outputs)) return;
  current.soloOutput(output);
  return () => current.soloOutput(null);
});

effect(() => {
  const driver = soloedDriver.value;
  if (!isWalking.value || driver === undefined) return;
  const timer = setTimeout(() => {
    if (driver + 1 < drivers.value.length) soloedDriver.value = driver + 1;
    else endSolo();
  }, STEP_MS);
  return () => clearTimeout(timer);
});

effect(() => (soloedDriver.value === undefined ? undefined : holdOutput()));

// The test sound never outlives the controls that stop it, its driver, or the engine.
viewId.subscribe(endSolo);
computed(() => drivers.value.length).subscribe(endSolo);
engine.subscribe((current) => {
  if (!current) endSolo();
});

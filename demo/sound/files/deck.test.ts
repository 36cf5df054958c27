import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { Deck, type GateLink, type Tape } from "./deck.ts";
import { Gate } from "./gate.ts";

const RATE = 48_000;
const BLOCK = 128;
const ANGLE = (2 * Math.PI * 440) / RATE;
/** A tone's own largest step, and what a fade of 10 ms can add to it. */
const MOST_STEP = Math.hypot(ANGLE, 1.5 / 480) * 1.001;

/** A deck whose tape holds a tone that is cut off at both ends. Like a browser's, it obeys `lagBlocks` late. */
function setUp(lengthSeconds: number, lagBlocks: number) {
  const gate = new Gate(1, RATE);
  const lengthFrames = Math.round(lengthSeconds * RATE);
  const heard: number[] = [];
  let due: { block: number; act: () => void }[] = [];
  let block = 0;
  const reel = { frame: 0, isRolling: false };
  let onShut: (() => void) | undefined;
  const later = (act: () => void) =>
    new Promise<void>((resolve) => due.push({ block: block + lagBlocks, act: () => resolve(act()) }));
  const tape: Tape = {
    lengthSeconds,
    get seconds() {
      return reel.frame / RATE;
    },
    play: () => later(() => Object.assign(reel, { isRolling: true })),
    pause: () => Object.assign(reel, { isRolling: false }),
    seek: (seconds) => later(() => Object.assign(reel, { frame: Math.round(seconds * RATE) })),
  };
  const link: GateLink = {
    tell: (command) => gate.take(command),
    shut: () =>
      new Promise((resolve) => {
        gate.take({ type: "shut" });
        onShut = resolve;
      }),
  };
  async function run(blocks: number) {
    for (const end = block + blocks; block < end; block++) {
      for (const { act } of due.filter((one) => one.block <= block)) act();
      due = due.filter((one) => one.block > block);
      const [input, output] = [new Float32Array(BLOCK), new Float32Array(BLOCK)];
      for (let at = 0; at < BLOCK && reel.isRolling && reel.frame < lengthFrames; at++)
        input[at] = Math.cos(ANGLE * reel.frame++);
      gate.process([input], [output]);
      heard.push(...output);
      if (reel.isRolling && reel.frame >= lengthFrames) {
        reel.isRolling = false;
        void later(() => tape.onEnded?.());
      }
      if (gate.isShut) onShut?.();
      for (let turn = 0; turn < 4; turn++) await undefined;
    }
  }
  return { deck: new Deck(tape), tape, link, heard, run };
}

const largestStep = (samples: number[]) =>
  samples.reduce((most, sample, at) => Math.max(most, Math.abs(sample - (samples[at - 1] ?? 0))), 0);

it("makes no click, whatever is pressed and however quickly, and obeys the last press", async () => {
  const press = fc.record({
    what: fc.constantFrom("play", "pause", "seek"),
    seconds: fc.double({ min: 0, max: 0.2, noNaN: true }),
    waitBlocks: fc.oneof(fc.nat(4), fc.nat(90)),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(press, { maxLength: 20 }),
      fc.integer({ min: 1, max: 12 }),
      async (presses, lag) => {
        const { deck, link, heard, run } = setUp(0.21, lag);
        let wantsSound = false;
        for (const { what, seconds, waitBlocks } of presses) {
          if (what !== "seek") wantsSound = what === "play";
          void (what === "play" ? deck.play(link, 0) : what === "pause" ? deck.pause() : deck.seek(seconds));
          await run(waitBlocks);
        }
        await run(150);
        expect(largestStep(heard)).toBeLessThan(MOST_STEP);
        expect(heard.slice(-100 * BLOCK).some((sample) => Math.abs(sample) > 0.99)).toBe(wantsSound);
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

it("keeps its place over a pause, and tells a seek's place at once", async () => {
  const { deck, link, run } = setUp(10, 3);
  void deck.play(link, 0);
  await run(375);
  void deck.pause();
  await run(375);
  expect(deck.seconds).toBeCloseTo(1, 1);
  void deck.seek(7);
  expect(deck.seconds).toBe(7);
  void deck.play(link, 0);
  await run(375);
  expect(deck.seconds).toBeCloseTo(8, 1);
});

it("stops softly at the end of a long tape that does not loop, and rewinds", async () => {
  const { deck, link, heard, run } = setUp(2, 3);
  Object.assign(deck, { loops: false, onEnded: vi.fn() });
  void deck.play(link, 0);
  await run(1000);
  expect(deck.onEnded).toHaveBeenCalledTimes(1);
  expect([deck.seconds, heard.at(-1)]).toEqual([0, 0]);
  expect(largestStep(heard)).toBeLessThan(MOST_STEP);
});

it("says when the tape will not play", async () => {
  const { deck, tape, link, run } = setUp(2, 3);
  tape.play = () => Promise.reject(new Error("Damaged"));
  deck.onError = vi.fn();
  await Promise.all([deck.play(link, 0), run(20)]);
  expect(deck.onError).toHaveBeenCalledTimes(1);
});

it("passes the middle of a file unchanged, with its silences and its impulses", () => {
  const gate = new Gate(1, RATE);
  gate.take({ type: "open", riseSeconds: 0.25 });
  gate.take({ type: "started", leftSeconds: 60 });
  const [input, output] = [new Float32Array(RATE), new Float32Array(RATE)];
  input[0.75 * RATE] = 0.5;
  for (let at = 0; at < RATE; at += BLOCK)
    gate.process([input.subarray(at, at + BLOCK)], [output.subarray(at, at + BLOCK)]);
  expect([...output].filter((sample) => sample !== 0)).toEqual([0.5]);
});

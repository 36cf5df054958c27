// What someone at a shared desk hears of a recording of its speakers. It uses none of the library's arithmetic.
import type { Page } from "@playwright/test";
import { seededNoise } from "../../test-support/random.ts";
import type { Room } from "../../test-support/rooms.ts";
import { button } from "./page-actions.ts";
import { type Channels, convolve, separationDb } from "./signal.ts";
import { chooseSound, padded, RATE } from "./sound-files.ts";
import type { VirtualDesk } from "./virtual-desk.ts";

const BANDS_HZ = [
  [300, 2000],
  [2000, 4000],
];
const BURST_SECONDS = 0.25;
/** Longer than the fade-in, and than any filter. */
const REST_SECONDS = 1;

/** [input][speaker][frame]: the speakers while the Listen view plays a burst of noise on each input alone. */
export async function recordEachInput(page: Page, desk: VirtualDesk): Promise<Channels[]> {
  const burst = seededNoise(BURST_SECONDS * RATE, 1, 0.25);
  const recordings = [];
  for (const input of [0, 1]) {
    const sound = [0, 1].map((channel) => (channel === input ? burst : new Float32Array(burst.length)));
    await chooseSound(page, `input-${input}.wav`, padded(sound, REST_SECONDS * RATE, 5 * RATE));
    const recorder = desk.recordSpeakers();
    await button(page, "Play").click();
    await recorder.heard(BURST_SECONDS / 2);
    recordings.push(await recorder.finish(REST_SECONDS));
    await button(page, "Stop").click();
  }
  return recordings;
}

/** In each of BANDS_HZ, an input at its own ear over the same at the other, as the mean of both inputs. */
export function separationAtDeskDb(desk: Room, recordings: Channels[]): number[] {
  const atEar = (input: number, ear: number): Float32Array => {
    const [left, right] = desk.map((ears, speaker) => convolve(recordings[input][speaker], ears[ear]));
    return left.map((sample, frame) => sample + right[frame]);
  };
  const pairs = [0, 1].map((input) => [atEar(input, input), atEar(input, 1 - input)]);
  return BANDS_HZ.map((band) =>
    pairs.reduce((sum, [own, other]) => sum + separationDb(own, other, RATE, band) / 2, 0),
  );
}

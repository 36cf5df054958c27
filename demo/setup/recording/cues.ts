// The sounds that lead a user who has a microphone in hand and cannot look at the screen.
import type { Rig } from "earfield";
import type { SweepPlan } from "earfield/measure";
import type { Ear } from "../../playback/ear-check.ts";

interface Note {
  atSeconds: number;
  hertz: number;
  /** Both sides, if it is left out. */
  side?: Ear;
}

export interface Cue {
  notes: Note[];
  seconds: number;
}

const NOTE_SECONDS = 0.35;
const ATTACK_SECONDS = 0.005;
/** Of a sweep's peak. A held note sounds louder, and notes overlap. */
const NOTE_GAIN = 0.5;
const TICK_SECONDS = 0.8;
const [C4, G4, C5, E5, G5, C6] = [262, 392, 523, 659, 784, 1047];

const tune = (pitches: number[], side?: Ear): Note[] =>
  pitches.map((hertz, at) => ({ atSeconds: 0.16 * at, hertz, side }));

const ticks = (count: number, side: Ear, fromSeconds: number): Note[] =>
  Array.from({ length: count }, (_, at) => ({ atSeconds: fromSeconds + at * TICK_SECONDS, hertz: G5, side }));

/** Ticks, from the side of the ear that is next. */
export const countIn = (ear: Ear, count: number): Cue => ({
  notes: ticks(count, ear, 0),
  seconds: (count - 1) * TICK_SECONDS + NOTE_SECONDS,
});

/** Ding-dong, time to change hands, and then the count. */
export const changeTo = (ear: Ear): Cue => ({
  notes: [...tune([E5, C5], ear), ...ticks(3, ear, 2)],
  seconds: 2 + countIn(ear, 3).seconds,
});

export const DONE: Cue = { notes: tune([C5, E5, G5, C6]), seconds: 0.85 };
export const STOPPED: Cue = { notes: tune([G4, C4, C4]), seconds: 0.7 };

/** For telling which speaker plays. */
export const fromSide = (side: Ear): Cue => ({ notes: tune([C5, E5, G5, E5, C5], side), seconds: 1 });

/** [driver][frame], at the plan's level. A side that has no speaker of its own is played by them all. */
export function cueSignals(
  { notes, seconds }: Cue,
  { swept, amplitude, sampleRate }: SweepPlan,
  { speakers, listeners: [seat] }: Rig,
): Float32Array[] {
  const yaw = (seat.yaw * Math.PI) / 180;
  const leftward = speakers.map(({ position: [x, y] }) =>
    Math.sign((y - seat.position[1]) * Math.cos(yaw) - (x - seat.position[0]) * Math.sin(yaw)),
  );
  const signals = swept.map(() => new Float32Array(Math.ceil(seconds * sampleRate)));
  for (const { atSeconds, hertz, side } of notes) {
    const aside = [...swept.keys()].filter((at) => side && leftward[at] === (side === "left" ? 1 : -1));
    const first = Math.round(atSeconds * sampleRate);
    for (const driver of aside.length > 0 ? aside : swept.keys()) {
      const { gain, lowHz, highHz } = swept[driver];
      // A tweeter must not be given a note below its band.
      if (hertz < lowHz || hertz > highHz) continue;
      const note = signals[driver].subarray(first, first + Math.floor(NOTE_SECONDS * sampleRate));
      for (let frame = 0; frame < note.length; frame++) {
        const time = frame / sampleRate;
        const envelope = Math.min(1, time / ATTACK_SECONDS) * (1 - frame / note.length) ** 3;
        note[frame] += NOTE_GAIN * amplitude * gain * envelope * Math.sin(2 * Math.PI * hertz * time);
      }
    }
  }
  return signals;
}

// The built-in music, as samples. It is made once and looped, which costs far less than synthesising it live.

/** Quavers, at 100 beats a minute. */
const STEP_SECONDS = 0.3;
const REST = "-";
const TACET = "- - - - - - - -";

const notesOf = (...bars: string[]): string[] => bars.join(" ").split(" ");

// The shaker has the first bar to itself, and the harp the second. Then come two turns of Am9, Fmaj7, Cmaj9
// and G6, and a last note that dies away.
const CHORDS = [
  "A3 E4 B4 C5 E4 G4 B4 E4",
  "F3 C4 A4 E5 C4 G4 A4 C4",
  "C4 G4 D5 E5 G4 B4 D5 G4",
  "G3 D4 B4 E5 D4 A4 B4 D4",
];
const ROOTS = ["A2 - - A2 - - E2 -", "F2 - - F2 - - A2 -", "C3 - - C3 - - G2 -", "G2 - - G2 - - B2 -"];
const HARP = notesOf(TACET, "E4 G4 B4 E5 D5 B4 G4 B4", ...CHORDS, ...CHORDS, "E4 - - - - - - -");
const BELL = notesOf(
  TACET,
  TACET,
  "E5 - - G5 A5 - - -",
  "- - C6 - A5 - G5 -",
  "E5 - - D5 E5 - G5 -",
  "D5 - - - - - - -",
  "E5 - - G5 A5 - B5 -",
  "C6 - - - A5 - E6 -",
  "D6 - - C6 G5 - E5 -",
  "B5 - - - G5 - - -",
  "A5 - - - - - - -",
);
const BASS = notesOf(TACET, TACET, ...ROOTS, ...ROOTS, "A2 - - - - - - -");
const SHAKER_SOLO = [1, 0.9, 1, 0.9, 1, 0.9, 1.1, 1.1];
const SHAKER_BAR = [0.6, 0.3, 1, 0.35, 0.6, 0.3, 1, 0.6];

interface Timbre {
  /** The amplitude of each harmonic. */
  partials: number[];
  gain: number;
  /** In which a note falls by 60 dB. */
  ringSeconds: number;
}

const HARP_TIMBRE: Timbre = { partials: [1, 0.7, 0.55, 0.4, 0.3, 0.2, 0.12], gain: 0.085, ringSeconds: 2 };
const BELL_TIMBRE: Timbre = { partials: [1, 0.1, 0, 0.25, 0, 0, 0.06], gain: 0.39, ringSeconds: 3 };
const BASS_TIMBRE: Timbre = { partials: [1, 0.6, 0.3, 0.15, 0.06], gain: 0.6, ringSeconds: 2.4 };
const MUSIC_BOX_TIMBRE: Timbre = { ...BELL_TIMBRE, gain: 0.2, ringSeconds: 0.7 };
const ATTACK_SECONDS = 0.006;
/** Where cancellation works, so that the shaker stays at one ear. */
const SHAKER = { lowHz: 400, highHz: 1500, gain: 0.14, attackSeconds: 0.025, ringSeconds: 1.3 };

function frequencyOf([letter, octave]: string): number {
  const semitonesFromA4 = "C D EF G A B".indexOf(letter) - 9 + 12 * (Number(octave) - 4);
  return 440 * 2 ** (semitonesFromA4 / 12);
}

/** Shapes `samples` in place, so that they rise and then die away by their end. */
function strike(samples: Float32Array, attackFrames: number): Float32Array {
  const decay = 0.001 ** (1 / samples.length);
  for (let frame = 0, level = 1; frame < samples.length; frame++, level *= decay)
    samples[frame] *= Math.min(1, frame / attackFrames) * (level - 0.001);
  return samples;
}

function pluck(note: string, { partials, gain, ringSeconds }: Timbre, sampleRate: number): Float32Array {
  const samples = new Float32Array(Math.round(ringSeconds * sampleRate));
  for (const [at, amplitude] of partials.entries()) {
    const angle = (2 * Math.PI * (at + 1) * frequencyOf(note)) / sampleRate;
    if (amplitude === 0 || angle >= Math.PI) continue;
    // sin((n + 1)a) = 2 cos(a) sin(na) − sin((n − 1)a). The phases differ, which keeps the peaks low.
    const twiceCosine = 2 * Math.cos(angle);
    let now = gain * amplitude * Math.sin(at * at);
    let before = gain * amplitude * Math.sin(at * at - angle);
    for (let frame = 0; frame < samples.length; frame++) {
      samples[frame] += now;
      const next = twiceCosine * now - before;
      before = now;
      now = next;
    }
  }
  return strike(samples, ATTACK_SECONDS * sampleRate);
}

/** Noise through two poles at each edge of its band. It is seeded, so the piece is the same each time. */
function shake(seed: number, sampleRate: number): Float32Array {
  const [low, high] = [SHAKER.lowHz, SHAKER.highHz].map(
    (hz) => 1 - Math.exp((-2 * Math.PI * hz) / sampleRate),
  );
  const gain = SHAKER.gain * Math.sqrt(sampleRate / SHAKER.highHz);
  const samples = new Float32Array(Math.round(SHAKER.ringSeconds * sampleRate));
  let [state, first, second, third, fourth] = [seed, 0, 0, 0, 0];
  for (let frame = 0; frame < samples.length; frame++) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    first += high * (state / 2 ** 31 - first);
    second += high * (first - second);
    third += low * (second - third);
    fourth += low * (second - third - fourth);
    samples[frame] = gain * (second - third - fourth);
  }
  return strike(samples, SHAKER.attackSeconds * sampleRate);
}

type Beat = { samples: Float32Array; velocity: number } | undefined;

/** One beat to a step. The last ones ring on over the first, so that it loops. */
function loopOf(beats: Beat[], stepSeconds: number, sampleRate: number): Float32Array {
  const loop = new Float32Array(Math.round(beats.length * stepSeconds * sampleRate));
  for (const [step, beat] of beats.entries()) {
    if (!beat) continue;
    const { samples, velocity } = beat;
    const start = Math.round(step * stepSeconds * sampleRate);
    for (let frame = 0; frame < samples.length; frame++)
      loop[(start + frame) % loop.length] += velocity * samples[frame];
  }
  return loop;
}

function beatsOf(notes: string[], timbre: Timbre, sampleRate: number): Beat[] {
  const sounded = [...new Set(notes)].filter((note) => note !== REST);
  const plucks = new Map(sounded.map((note) => [note, pluck(note, timbre, sampleRate)]));
  return notes.map((note, step) => {
    const samples = plucks.get(note);
    return samples && { samples, velocity: step % 2 === 0 ? 1 : 0.75 };
  });
}

/** [instrument][frame], in the order of `INSTRUMENTS`. */
export function pieceSamples(sampleRate: number): Float32Array[] {
  const shakes = SHAKER_BAR.map((_, at) => shake(at + 1, sampleRate));
  const shaker = HARP.map((_, step): Beat => {
    const [bar, at] = [Math.floor(step / shakes.length), step % shakes.length];
    return bar === 1
      ? undefined
      : { samples: shakes[at], velocity: (bar === 0 ? SHAKER_SOLO : SHAKER_BAR)[at] };
  });
  return [
    beatsOf(HARP, HARP_TIMBRE, sampleRate),
    beatsOf(BELL, BELL_TIMBRE, sampleRate),
    beatsOf(BASS, BASS_TIMBRE, sampleRate),
    shaker,
  ].map((beats) => loopOf(beats, STEP_SECONDS, sampleRate));
}

/** Mono, an octave above the harp and twice as quick, so that a second listener can tell it from the piece. */
export function musicBoxSamples(sampleRate: number): Float32Array {
  const chords = notesOf(...CHORDS);
  const notes = chords
    .flatMap((note, at) => [note, chords[at ^ 2]])
    .map(([letter, octave]) => `${letter}${Number(octave) + 1}`);
  return loopOf(beatsOf(notes, MUSIC_BOX_TIMBRE, sampleRate), STEP_SECONDS / 2, sampleRate);
}

// Tone's index would open a context of its own as it loads, so its parts are imported one by one.
import "tone/build/esm/core/clock/Transport.js";
import { Clock } from "tone/build/esm/core/clock/Clock.js";
import { getContext, setContext } from "tone/build/esm/core/Global.js";
import { NoiseSynth } from "tone/build/esm/instrument/NoiseSynth.js";
import { Synth } from "tone/build/esm/instrument/Synth.js";
import { type Source, toAudioBuffer } from "./source.ts";

/** Quavers, at 100 beats a minute. */
const STEP_SECONDS = 0.3;
const STEPS_PER_BAR = 8;
/** By when every note that has been scheduled is over. */
const LAST_NOTE_SECONDS = 3;
const PARTS = 4;
const REST = "-";

const notesOf = (...bars: string[]): string[] => bars.join(" ").split(" ");

// Am9, Fmaj7, Cmaj9, G6. The bell's tune takes two turns of them.
const HARP = notesOf(
  "A3 E4 B4 C5 E4 G4 B4 E4",
  "F3 C4 A4 E5 C4 G4 A4 C4",
  "C4 G4 D5 E5 G4 B4 D5 G4",
  "G3 D4 B4 E5 D4 A4 B4 D4",
);
const BELL = notesOf(
  "E5 - - G5 A5 - - -",
  "- - C6 - A5 - G5 -",
  "E5 - - D5 E5 - G5 -",
  "D5 - - - - - - -",
  "E5 - - G5 A5 - B5 -",
  "C6 - - - A5 - E6 -",
  "D6 - - C6 G5 - E5 -",
  "B5 - - - G5 - - -",
);
const BASS = notesOf("A2 - - A2 - - E2 -", "F2 - - F2 - - A2 -", "C3 - - C3 - - G2 -", "G2 - - G2 - - B2 -");
const SHAKER_VELOCITIES = [0.5, 0.25, 1, 0.3, 0.5, 0.25, 1, 0.5];

interface Part {
  output: AudioNode;
  play(step: number, time: number): void;
  dispose(): void;
}

type Context = AudioContext | OfflineAudioContext;

let toneContext: Context | undefined;

function adopt(context: Context): void {
  if (toneContext === context) return;
  toneContext = context;
  setContext(context);
  // A page that is busy drawing must not make a note late.
  getContext().lookAhead = 0.25;
}

interface Timbre {
  partials: number[];
  volumeDb: number;
  ringSeconds: number;
  /** They take the notes in turn, so that one rings on under the next. */
  strings: number;
}

function struck(context: Context, notes: string[], timbre: Timbre): Part {
  const { partials, volumeDb, ringSeconds, strings } = timbre;
  const output = new GainNode(context);
  const synths = Array.from({ length: strings }, () =>
    new Synth({
      volume: volumeDb,
      oscillator: { type: "custom", partials },
      envelope: { attack: 0.006, decay: ringSeconds, sustain: 0, release: 0.1 },
    }).connect(output),
  );
  let played = 0;
  return {
    output,
    play(step, time) {
      const note = notes[step % notes.length];
      if (note !== REST) synths[played++ % strings].triggerAttack(note, time, step % 2 === 0 ? 1 : 0.75);
    },
    dispose() {
      for (const synth of synths) synth.dispose();
    },
  };
}

function shaker(context: Context): Part {
  const output = new BiquadFilterNode(context, { type: "bandpass", frequency: 5000, Q: 0.6 });
  const envelope = { attack: 0.012, decay: 0.14, sustain: 0, release: 0.02 };
  const synth = new NoiseSynth({ volume: -17, envelope }).connect(output);
  return {
    output,
    play: (step, time) => synth.triggerAttack(time, SHAKER_VELOCITIES[step % STEPS_PER_BAR]),
    dispose: () => synth.dispose(),
  };
}

function merged(context: Context, parts: Part[]): AudioNode {
  const node = new ChannelMergerNode(context, { numberOfInputs: parts.length });
  for (const [channel, { output }] of parts.entries()) output.connect(node, 0, channel);
  return node;
}

/** Loops the parts, each on a channel of its own. */
function perform(context: AudioContext, parts: Part[], stepSeconds: number): Source {
  let step = 0;
  let lastTime = Number.NEGATIVE_INFINITY;
  const clock = new Clock((time) => {
    // Tone gives a tick twice when it falls on the edge of a look ahead, and a synth throws at the second.
    if (time - lastTime < stepSeconds / 2) return;
    lastTime = time;
    // After a stall, the notes that were missed would all sound at once.
    if (time > context.currentTime) for (const part of parts) part.play(step, time);
    step++;
  }, 1 / stepSeconds).start();
  return {
    node: merged(context, parts),
    close() {
      clock.dispose();
      // A note that ends after its synth has gone makes Tone disconnect it twice, which throws.
      getContext().setTimeout(() => {
        for (const part of parts) part.dispose();
      }, LAST_NOTE_SECONDS);
    },
  };
}

const CHIME: Timbre = {
  partials: [1, 0.1, 0, 0.25, 0, 0, 0.06],
  volumeDb: -14,
  ringSeconds: 2.2,
  strings: 2,
};

/** One for each of `INSTRUMENTS`. */
function partsOfPiece(context: Context): Part[] {
  adopt(context);
  const harp = {
    partials: [1, 0.5, 0.3, 0.12, 0.08, 0.04, 0.02],
    volumeDb: -14,
    ringSeconds: 1.3,
    strings: 3,
  };
  const bass = { partials: [1, 0.6, 0.3, 0.15, 0.06], volumeDb: -12, ringSeconds: 1.6, strings: 2 };
  return [
    struck(context, HARP, harp),
    struck(context, BELL, CHIME),
    struck(context, BASS, bass),
    shaker(context),
  ];
}

export const playPiece = (context: AudioContext): Source =>
  perform(context, partsOfPiece(context), STEP_SECONDS);

/** One turn of the piece, made to loop: its last notes ring on over its first. */
export async function renderPiece(sampleRate: number): Promise<AudioBuffer> {
  const turnFrames = Math.round(BELL.length * STEP_SECONDS * sampleRate);
  const context = new OfflineAudioContext(PARTS, turnFrames + LAST_NOTE_SECONDS * sampleRate, sampleRate);
  const parts = partsOfPiece(context);
  merged(context, parts).connect(context.destination);
  for (const step of BELL.keys()) for (const part of parts) part.play(step, step * STEP_SECONDS);
  const rendered = await context.startRendering();
  const channels = parts.map((_, channel) => {
    const samples = rendered.getChannelData(channel);
    for (let frame = turnFrames; frame < samples.length; frame++)
      samples[frame - turnFrames] += samples[frame];
    return samples.subarray(0, turnFrames);
  });
  return toAudioBuffer(channels, sampleRate);
}

/** Mono, an octave above the harp and twice as quick, so that a second listener can tell it from the piece. */
export function playMusicBox(context: AudioContext): Source {
  adopt(context);
  const notes = HARP.flatMap((note, at) => [note, HARP[at ^ 2]]).map(
    ([letter, octave]) => `${letter}${Number(octave) + 1}`,
  );
  return perform(context, [struck(context, notes, { ...CHIME, ringSeconds: 0.5 })], STEP_SECONDS / 2);
}

const STEP_SECONDS = 0.3;
const RING_SECONDS = 1.8;
const PARTIALS = 7;
const PEAK = 0.6;
/** Head radius over the speed of sound. */
const HEAD_SECONDS = 0.0875 / 343;

/** MIDI notes: Dmaj9, Bm7, Gmaj7 and Asus, one chord for each trip from ear to ear. */
const CHORDS = [
  [62, 69, 74, 76, 78, 81, 78, 74],
  [59, 66, 71, 74, 78, 81, 78, 74],
  [55, 62, 67, 71, 74, 78, 74, 71],
  [57, 64, 69, 71, 76, 81, 76, 73],
];

/** A seamless loop, as [left, right], of plucks that travel from the left ear to the right and back. */
export function synthesisePlucks(sampleRate: number): Float32Array[] {
  const frames = Math.round(CHORDS.flat().length * STEP_SECONDS * sampleRate);
  const ears = [new Float32Array(frames), new Float32Array(frames)];
  for (const [trip, notes] of CHORDS.entries()) {
    for (const [step, note] of notes.entries()) {
      const azimuth = (Math.PI / 2) * Math.cos(Math.PI * (trip + step / notes.length));
      const startSeconds = (trip * notes.length + step) * STEP_SECONDS;
      const pitchHz = 440 * 2 ** ((note - 69) / 12);
      addPluck(ears[0], sampleRate, startSeconds, pitchHz, azimuth);
      addPluck(ears[1], sampleRate, startSeconds, pitchHz, -azimuth);
    }
  }
  let peak = 0;
  for (const ear of ears) for (const sample of ear) peak = Math.max(peak, Math.abs(sample));
  return ears.map((ear) => ear.map((sample) => (sample * PEAK) / peak));
}

/**
 * `angle` is in radians from straight ahead, positive towards this ear. The far ear hears the pluck later by
 * Woodworth's (a/c)(θ + sin θ), and duller; it is also quieter, as it would be for a source within reach.
 */
function addPluck(
  ear: Float32Array,
  sampleRate: number,
  startSeconds: number,
  pitchHz: number,
  angle: number,
): void {
  const away = Math.max(0, -angle);
  const start = Math.round((startSeconds + HEAD_SECONDS * (away + Math.sin(away))) * sampleRate);
  const length = Math.round(RING_SECONDS * sampleRate);
  const attackFrames = 0.002 * sampleRate;
  for (let partial = 1; partial <= PARTIALS && partial * pitchHz < 0.45 * sampleRate; partial++) {
    const frequencyHz = partial * pitchHz;
    const shadowDb = Math.sin(away) * (7 + (13 * frequencyHz) / (frequencyHz + 2000));
    const radiansPerFrame = (2 * Math.PI * frequencyHz) / sampleRate;
    const decay = Math.exp(-(2.5 + 1.6 * partial) / sampleRate);
    // A damped sine, by the recurrence y[n] = 2r cos(ω) y[n−1] − r² y[n−2].
    const feedback = 2 * decay * Math.cos(radiansPerFrame);
    let previous = 0;
    let sample = (10 ** (-shadowDb / 20) / partial ** 1.2) * Math.sin(radiansPerFrame);
    for (let frame = 1; frame < length; frame++) {
      ear[(start + frame) % ear.length] += sample * Math.min(frame / attackFrames, 1 - frame / length);
      const next = feedback * sample - decay * decay * previous;
      previous = sample;
      sample = next;
    }
  }
}

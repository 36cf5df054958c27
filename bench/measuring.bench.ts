// The figures of docs/reference/figures.md: how closely simulated recordings of the sweeps give back a known room.
import { inverseRealFft, realFft } from "../src/math/fft.ts";
import { energyOf, indices } from "../src/math/samples.ts";
import { dbToGain, gainToDb } from "../src/math/scalar.ts";
import { analyzeRecording, planSweeps, sweepSignals } from "../src/measure.ts";
import { listeningRoom, ROOM_RATE, type Room } from "../test-support/rooms.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { compareWithPaths, type Echo, type Recorder, record } from "../test-support/swept-room.ts";

const PEAK_DB = -12;
const DELAY_SECONDS = 7.3;
/** The third octaves from 200 Hz to 8 kHz, and the frequencies compared in each. */
const BANDS = 17;
const STEPS = 24;
const FREQUENCIES_HZ = indices(BANDS * STEPS).map((step) => 1000 * 10 ** (((step + 0.5) / STEPS - 7.5) / 10));

/** The peak of uniform noise is √3 times its RMS. */
const noiseAt = (rmsDb: number): number => Math.sqrt(3) * dbToGain(rmsDb);
const DRIFTING = { sampleRate: 44_100, driftPpm: 300, noise: noiseAt(-60) };
const RECORDINGS: Record<string, Recorder & { secondHarmonic?: number }> = {
  "Clean, 48 kHz": { sampleRate: 48_000 },
  "Noise at −60 dB, +300 ppm, 44.1 kHz": DRIFTING,
  "The same, with 5% second harmonic": { ...DRIFTING, secondHarmonic: 0.05 },
  "Noise at −40 dB, −300 ppm, 48 kHz": { sampleRate: 48_000, driftPpm: -300, noise: noiseAt(-40) },
};

/** [ear]: `signals` played in the room. */
function atEars(signals: Float32Array[], room: Room): Float32Array[] {
  const frames = signals[0].length + room[0][0].length;
  const size = 2 ** Math.ceil(Math.log2(frames));
  const played = signals.map((signal) => realFft(signal, size));
  return indices(2).map((ear) => {
    // [bin][real, imaginary]
    const sum = new Float64Array(played[0].length);
    for (const [speaker, sound] of played.entries()) {
      const path = realFft(room[speaker][ear], size);
      for (let at = 0; at < sum.length; at += 2) {
        sum[at] += sound[at] * path[at] - sound[at + 1] * path[at + 1];
        sum[at + 1] += sound[at] * path[at + 1] + sound[at + 1] * path[at];
      }
    }
    return Float32Array.from(inverseRealFft(sum).subarray(0, frames));
  });
}

/** The strongest tap comes first, because `compareWithPaths` takes the first for the direct sound. */
const asEchoes = (response: Float32Array, gain: number): Echo[] =>
  Array.from(response, (tap, frame) => ({ seconds: frame / ROOM_RATE, gain: gain * tap })).sort(
    (a, b) => Math.abs(b.gain) - Math.abs(a.gain),
  );

function worstBandDb(magnitudes: { found: number; wanted: number }[][]): number {
  const errorsDb = magnitudes.flatMap((path) =>
    indices(BANDS).map((band) => {
      const steps = path.slice(band * STEPS, (band + 1) * STEPS);
      const energy = (key: "found" | "wanted"): number =>
        energyOf(Float32Array.from(steps, (step) => step[key]));
      return Math.abs(gainToDb(Math.sqrt(energy("found") / energy("wanted"))));
    }),
  );
  return Math.max(...errorsDb);
}

function printTable(room: Room): void {
  const plan = planSweeps({ sampleRate: ROOM_RATE, drivers: 2, rig: "stereo" });
  const sweeps = sweepSignals(plan);
  const peak = Math.max(
    ...atEars(sweeps, room).map((ear) => ear.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0)),
  );
  const gain = dbToGain(PEAK_DB) / peak;
  const paths = room.map((ears) => ears.map((response) => asEchoes(response, gain)));
  const earToChannel = indices(2).map((ear) =>
    indices(2).map((channel) => (channel === ear ? [{ seconds: 0, gain }] : [])),
  );

  console.log(
    "| Recording | Verdict | Worst third octave | Complex error | Timing between paths | Error in drift |",
  );
  console.log("|---|---|---|---|---|---|");
  for (const [label, { secondHarmonic = 0, ...recorder }] of Object.entries(RECORDINGS)) {
    // At amplitude A, x + kx² has a second harmonic of kA / 2.
    const bend = (2 * secondHarmonic) / plan.amplitude;
    const played = sweeps.map((sweep) => sweep.map((x) => x + bend * x * x));
    const recording = record(plan, atEars(played, room), earToChannel, {
      ...recorder,
      delaySeconds: DELAY_SECONDS,
    });
    const measurement = analyzeRecording(plan, recording);
    const { errorDb, timingFrames, magnitudes } = compareWithPaths(measurement, paths, FREQUENCIES_HZ);
    const { grade, signalToNoiseDb } = measurement.verdict;
    const cells = [
      label,
      `${grade}, ${signalToNoiseDb.toFixed(0)} dB`,
      `${worstBandDb(magnitudes).toFixed(3)} dB`,
      `${errorDb.toFixed(0)} dB`,
      `${timingFrames.toFixed(4)} sample`,
      `${Math.abs(measurement.driftPpm - (recorder.driftPpm ?? 0)).toFixed(3)} ppm`,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}

if (hasSharedData) printTable(await listeningRoom());
else console.log("Skipped: the measured rooms are absent. Set EARFIELD_SHARED to their folder.");

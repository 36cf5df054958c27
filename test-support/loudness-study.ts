// The loudness of stereo and of the app's piece, at the outputs or at the ears.
import { pieceSamples } from "../demo/sound/piece.ts";
import { ORBITS } from "../demo/sound/placing/orbits.ts";
import type { Designer } from "../src/design/designer.ts";
import { spectraOf } from "../src/design/fir.ts";
import { SceneDesigner } from "../src/design/scenes/scene-designer.ts";
import { fromSpherical } from "../src/geometry/vector.ts";
import { fftGrid } from "../src/math/frequency-grid.ts";
import { powerToDb } from "../src/math/scalar.ts";
import { addScaled, powerOf } from "../src/math/spectrum.ts";
import { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { heardThrough, MUSIC_FFT_SIZE, standardKWeighting } from "./music-study.ts";

const RATE = 48_000;
const { frequenciesHz } = fftGrid(MUSIC_FFT_SIZE, RATE);
const K_WEIGHTS = frequenciesHz.map(standardKWeighting);

/** Unrelated sounds, each with its power by bin, and its way into the rig's inputs (inputs × sounds). */
export interface Programme {
  powers: Float64Array[];
  toInputs: TransferMatrix;
}

/** As BS.1770 adds up channels, with no gate. `through` is channels or ears × the rig's inputs. */
export function loudnessLufs(through: TransferMatrix, parts: Programme[]): number {
  let sum = 0;
  for (const { powers, toInputs } of parts) {
    const heard = through.times(toInputs);
    for (let row = 0; row < heard.rows; row++)
      for (const [sound, power] of powers.entries())
        sum += powerOf(heard.path(row, sound)).reduce(
          (total, gain, bin) => total + gain * power[bin] * K_WEIGHTS[bin],
          0,
        );
  }
  return powerToDb(sum / parts.length) - 0.691;
}

/** Roughly the long-term spectrum of music: pink from 50 Hz to 2 kHz, and 3 dB an octave less above. */
const MUSIC_POWER = frequenciesHz.map((hz) =>
  hz < 50 || hz > 16_000 ? 0 : 1 / hz / Math.hypot(1, hz / 2000),
);

/** Equally loud sounds, each panned by [left, right] gains. */
export function panned(...gains: [number, number][]): Programme[] {
  const toInputs = new TransferMatrix(2, gains.length, frequenciesHz.length);
  for (const [sound, pair] of gains.entries())
    for (const [input, gain] of pair.entries())
      for (const bin of frequenciesHz.keys()) toInputs.path(input, sound)[2 * bin] = gain;
  return [{ powers: gains.map(() => MUSIC_POWER), toInputs }];
}

/** Half of its power is in the centre, and half is unrelated in the two channels. */
export const STEREO = panned([1, 1], [1, 0], [0, 1]);

function placed(designer: Designer, places: { azimuth: number; distance: number }[]): TransferMatrix {
  const channels = places.map(({ azimuth, distance }) => ({ position: fromSpherical(azimuth, 0, distance) }));
  return heardThrough(new SceneDesigner(designer, channels).design());
}

/** Equally loud sounds at these azimuths, as the head of `headphones` records them. */
export function binaural(headphones: Designer, azimuthsDeg: number[]): Programme[] {
  const places = azimuthsDeg.map((azimuth) => ({ azimuth, distance: 1.4 }));
  return [{ powers: places.map(() => MUSIC_POWER), toInputs: placed(headphones, places) }];
}

/** The mean square in each bin, from Hann windows. */
function powerSpectrum(samples: Float32Array): Float64Array {
  const power = new Float64Array(frequenciesHz.length);
  const windows = Math.floor((2 * samples.length) / MUSIC_FFT_SIZE) - 1;
  for (let at = 0; at < windows; at++) {
    const taps = samples
      .slice((at * MUSIC_FFT_SIZE) / 2, ((at + 2) * MUSIC_FFT_SIZE) / 2)
      .map((sample, frame) => sample * Math.sin((Math.PI * frame) / MUSIC_FFT_SIZE) ** 2);
    const spectrum = spectraOf({ inputs: 1, outputs: 1, sampleRate: RATE, taps: [taps] }, MUSIC_FFT_SIZE);
    addScaled(power, powerOf(spectrum.path(0, 0)), 2 / (0.375 * MUSIC_FFT_SIZE ** 2 * windows));
  }
  return power;
}

const BAR_SECONDS = 2.4;
let barPowers: Float64Array[][] | undefined;

/** The app's piece, bar by bar, with each instrument where it is in the middle of the bar. */
export function piece(designer: Designer): Programme[] {
  if (!barPowers) {
    const instruments = pieceSamples(RATE);
    const frames = BAR_SECONDS * RATE;
    barPowers = Array.from({ length: Math.round(instruments[0].length / frames) }, (_, bar) =>
      instruments.map((samples) => powerSpectrum(samples.subarray(bar * frames, (bar + 1) * frames))),
    );
  }
  return barPowers.map((powers, bar) => {
    const places = ORBITS.map(({ azimuth, distance, degreesPerSecond }) => ({
      azimuth: azimuth + degreesPerSecond * (bar + 0.5) * BAR_SECONDS,
      distance,
    }));
    return { powers, toInputs: placed(designer, places) };
  });
}

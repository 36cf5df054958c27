import { computeResponse } from "../src/analysis.ts";
import { designFilters, type Rig, type RigInput } from "../src/index.ts";
import { mean } from "../src/math/scalar.ts";
import { decibels, fixed, steps } from "./study.ts";

export type Speaker = Rig["speakers"][number];
type Complex = [re: number, im: number];
/** [frequency][row][column] */
export type Matrices = Complex[][][];

export const FREQUENCIES_HZ = steps(32, 4096, 32);
const LOWEST_SCORED_HZ = 500;
/** The paper stops at 4 kHz, so the lowest rate that earfield offers is enough. */
const SAMPLE_RATE = 16_000;
const CABINET_RADIUS_METRES = 0.1;
const RADIANS = Math.PI / 180;

/** The paper clips its curves here. */
export const CLIP_DB = 50;

export const pointAt = (azimuthDeg: number, metres: number): Speaker => ({
  position: [metres * Math.cos(azimuthDeg * RADIANS), metres * Math.sin(azimuthDeg * RADIANS), 0],
});

export const cabinetAt = ({ position }: Speaker, toeIn = 0): Speaker => ({
  position,
  cabinet: { radius: CABINET_RADIUS_METRES, capHalfAngle: 30, toeIn },
});

/** A cabinet whose cap's centre is at the given place, and that is turned about that centre toward the centre line. */
export function capAt(azimuthDeg: number, metres: number, turnDeg = 0): Speaker {
  const side = Math.sign(azimuthDeg);
  const backwardDeg = azimuthDeg + side * turnDeg;
  const [cap, back] = [
    pointAt(azimuthDeg, metres).position,
    pointAt(backwardDeg, CABINET_RADIUS_METRES).position,
  ];
  const [x, y] = [cap[0] + back[0], cap[1] + back[1]];
  return cabinetAt({ position: [x, y, 0] }, side * (backwardDeg - Math.atan2(y, x) / RADIANS));
}

const rigOf = (speakers: Speaker[]): Exclude<RigInput, string> => ({
  sampleRate: SAMPLE_RATE,
  speakers,
  listeners: [{ head: { model: "sphere", radius: 0.09 } }],
});

export const plantOf = async (speakers: Speaker[]): Promise<Matrices> =>
  (await computeResponse(rigOf(speakers), FREQUENCIES_HZ)).plant;

function transform(taps: Float32Array, frequencyHz: number): Complex {
  const sum: Complex = [0, 0];
  taps.forEach((tap, frame) => {
    const phase = (-2 * Math.PI * frequencyHz * frame) / SAMPLE_RATE;
    sum[0] += tap * Math.cos(phase);
    sum[1] += tap * Math.sin(phase);
  });
  return sum;
}

/** Speakers × inputs: the finished `exact` filters. The paper's β is for the plant as it is; a rig's, for one of mean square 1. */
export async function filtersFor(speakers: Speaker[], paperBeta: number): Promise<Matrices> {
  const { plant } = await computeResponse(rigOf(speakers), steps(125, SAMPLE_RATE / 2 - 125, 250));
  const beta = paperBeta / mean(plant.flat(2).map(([re, im]) => re * re + im * im));
  const design = { profile: "exact", beta, maxGainDb: 60 } as const;
  const { taps, outputs } = await designFilters({ ...rigOf(speakers), design });
  return FREQUENCIES_HZ.map((frequencyHz) =>
    speakers.map((_, output) =>
      [0, 1].map((input) => transform(taps[input * outputs + output], frequencyHz)),
    ),
  );
}

/** J = 20 log₁₀ |P(wanted ear) / P(other ear)| with P = CH, for one input (the paper's equation 26). */
export function separationDb(plant: Matrices, filters: Matrices, input = 0): number[] {
  return plant.map((paths, bin) => {
    const levels = paths.map((toEar) => {
      let [re, im] = [0, 0];
      toEar.forEach(([pathRe, pathIm], speaker) => {
        const [filterRe, filterIm] = filters[bin][speaker][input];
        re += pathRe * filterRe - pathIm * filterIm;
        im += pathRe * filterIm + pathIm * filterRe;
      });
      return Math.hypot(re, im);
    });
    return Math.min(CLIP_DB, 20 * Math.log10(levels[input] / levels[1 - input]));
  });
}

export const scored = (curve: number[]): number[] =>
  curve.filter((_, bin) => FREQUENCIES_HZ[bin] >= LOWEST_SCORED_HZ);

export const meanBetween = (curve: number[], lowHz: number, highHz: number): number =>
  mean(curve.filter((_, bin) => FREQUENCIES_HZ[bin] >= lowHz && FREQUENCIES_HZ[bin] <= highHz));

export const rangeOf = (curve: number[]): string =>
  `${fixed(Math.min(...scored(curve)))} to ${decibels(Math.max(...scored(curve)))}`;

export const average = (curve: number[]): number => mean(scored(curve));

/** The level, in dB at each frequency, that the first speaker gives at the origin with no head there. */
export async function levelAtOriginDb(
  speakers: Speaker[],
  frequenciesHz = FREQUENCIES_HZ,
): Promise<number[]> {
  const listeners = [{ position: [0, -0.09, 0], head: { model: "free-field", radius: 0.09 } }] as const;
  const { plant } = await computeResponse({ speakers, listeners: [...listeners] }, frequenciesHz);
  return plant.map(([leftEar]) => 20 * Math.log10(Math.hypot(...leftEar[0])));
}

import type { MeasuredCup } from "../../acoustics/headphones/measured-cup.ts";
import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { fileNameOf } from "../file-name.ts";
import { looksLikeSofa, type SofaFile, withSofaFile } from "../sofa/sofa-file.ts";
import { findPrototypeLayout, readResponses } from "../sofa/sofa-layout.ts";
import { readDelays, readSampleRate } from "../sofa.ts";
import { looksLikeWav, memorySource, readWavHeader } from "../wav/wav-header.ts";
import { readWav } from "../wav.ts";

interface Counts {
  drivers: number;
  points: number;
}

const needs = ({ drivers, points }: Counts): string =>
  `the cup has ${drivers} drivers and ${points} control points`;
const MATCH_THE_RIG = "Set headphones.drivers and headphones.controlPoints to what was measured.";

async function fromWav(bytes: Uint8Array, name: string, counts: Counts): Promise<MeasuredCup> {
  const { channels: count, frames } = await readWavHeader(memorySource(bytes), name);
  if (count !== counts.drivers * counts.points) {
    throw new EarfieldError(
      `${name} has ${count} channels, but ${needs(counts)}, which need ${counts.drivers * counts.points}: channel driver × ${counts.points} + point. ${MATCH_THE_RIG}`,
    );
  }
  if (count * frames > LIMITS.maxSofaSamples) {
    throw new EarfieldError(
      `${name} holds more than ${LIMITS.maxSofaSamples} samples. Shorten the responses.`,
    );
  }
  const { sampleRate, channels, warnings } = await readWav(bytes, name);
  return { name, sampleRate, responses: channels, delaysSamples: new Float64Array(count), warnings };
}

function fromSofa(file: SofaFile, counts: Counts): MeasuredCup {
  const { name } = file;
  const { drivers, points } = counts;
  const layout = findPrototypeLayout(file);
  const { data, measurements, receivers, emitters, length } = layout;
  if (receivers !== points || measurements * emitters !== drivers || Math.min(measurements, emitters) > 1) {
    throw new EarfieldError(
      `${name} holds responses of shape [${data.shape}], but ${needs(counts)}, which need ${points} receivers, and ${drivers} measurements or emitters. ${MATCH_THE_RIG}`,
    );
  }
  const sampleRate = readSampleRate(file);
  const samples = readResponses(layout);
  const responses = Array.from({ length: drivers * points }, (_, path) =>
    samples.subarray(path * length, (path + 1) * length),
  );
  return { name, sampleRate, responses, delaysSamples: readDelays(file, layout, sampleRate), warnings: [] };
}

/** Reads a prototype's responses, from each driver of one cup to each control point, from SOFA or WAV. */
export async function readMeasuredCup(bytes: Uint8Array, path: string, counts: Counts): Promise<MeasuredCup> {
  const name = fileNameOf(path);
  const isSofa = looksLikeSofa(bytes) || (!looksLikeWav(bytes) && /\.sofa$/i.test(name));
  const measured = isSofa
    ? await withSofaFile(bytes, name, (file) => fromSofa(file, counts))
    : await fromWav(bytes, name, counts);
  const { responses, warnings } = measured;
  const describe = (index: number): string =>
    `from drivers[${Math.floor(index / counts.points)}] to controlPoints[${index % counts.points}]`;
  const broken = responses.findIndex((response) => !response.every(Number.isFinite));
  if (broken >= 0) {
    throw new EarfieldError(
      `${name} holds NaN or infinite samples, first ${describe(broken)}. Measure it again.`,
    );
  }
  const silent = responses.flatMap((response, index) => (response.some(Boolean) ? [] : [index]));
  if (silent.length === responses.length)
    throw new EarfieldError(`${name} holds only silence. Measure it again.`);
  if (silent.length > 0) {
    warnings.push(
      `${silent.length} of the ${responses.length} responses in ${name} are silent, first ${describe(silent[0])}. Check that driver and microphone.`,
    );
  }
  return measured;
}

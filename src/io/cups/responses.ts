import type { MeasuredCup } from "../../acoustics/cups/measured-cup.ts";
import { EarfieldError } from "../../errors.ts";
import { counted } from "../counted.ts";
import { fileNameOf } from "../file-name.ts";
import { looksLikeSofa, type SofaFile, withSofaFile } from "../sofa/sofa-file.ts";
import { findPrototypeLayout } from "../sofa/sofa-kinds.ts";
import { readPaths } from "../sofa/sofa-responses.ts";
import { looksLikeWav, memorySource, readWavHeader } from "../wav/wav-header.ts";
import { checkResponseWav } from "../wav/wav-responses.ts";
import { readWav } from "../wav.ts";

interface Counts {
  drivers: number;
  points: number;
}

const needs = ({ drivers, points }: Counts): string =>
  `the cup has ${counted(drivers, "driver")} and ${counted(points, "control point")}`;
const MATCH_THE_RIG = "Set headphones.drivers and headphones.controlPoints to what was measured.";

async function fromWav(bytes: Uint8Array, name: string, counts: Counts): Promise<MeasuredCup> {
  const header = await readWavHeader(memorySource(bytes), name);
  const count = header.channels;
  if (count !== counts.drivers * counts.points) {
    throw new EarfieldError(
      `${name} has ${counted(count, "channel")}, but ${needs(counts)}, which need ${counts.drivers * counts.points}: channel driver × ${counts.points} + point. ${MATCH_THE_RIG}`,
    );
  }
  checkResponseWav(header, name);
  const { sampleRate, channels, warnings } = await readWav(bytes, name);
  return { name, sampleRate, responses: channels, delaysSamples: new Float64Array(count), warnings };
}

function fromSofa(file: SofaFile, counts: Counts): MeasuredCup {
  const { name } = file;
  const { drivers, points } = counts;
  const layout = findPrototypeLayout(file);
  const { data, measurements, receivers, emitters } = layout;
  if (receivers !== points || measurements * emitters !== drivers || Math.min(measurements, emitters) > 1) {
    throw new EarfieldError(
      `${name} holds responses of shape [${data.shape}], but ${needs(counts)}, which need ${points} receivers, and ${drivers} measurements or emitters. ${MATCH_THE_RIG}`,
    );
  }
  return { name, ...readPaths(file, layout), warnings: [] };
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

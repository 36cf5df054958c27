import type { HrirSet } from "../acoustics/heads/hrir-set.ts";
import type { HeadSource } from "../acoustics/sense/head-strays.ts";
import { checkHead } from "./sofa/sofa-checks.ts";
import { type SofaFile, withSofaFile } from "./sofa/sofa-file.ts";
import { readSourcePositions } from "./sofa/sofa-geometry.ts";
import { findHeadLayout } from "./sofa/sofa-kinds.ts";
import { readDelays, readResponses, readSampleRate } from "./sofa/sofa-responses.ts";
import { responsesFromSpectra, type SampledResponses } from "./sofa/sofa-spectra.ts";

export interface SofaHead {
  hrirs: HrirSet;
  warnings: string[];
  /** Which measurements caught only noise, if any. */
  failed?: string;
}

export interface SofaOptions extends HeadSource {
  /** What to call the head in figures and messages. */
  name: string;
}

/** Reads a measured head from a SOFA (AES69) file. */
export function readSofa(bytes: Uint8Array, options: SofaOptions): Promise<SofaHead> {
  return withSofaFile(bytes, options.name, (file) => readHead(file, options));
}

/** The first receiver is the left ear whatever ReceiverPosition says: many public files label it wrongly. */
export function readHead(file: SofaFile, options: SofaOptions): SofaHead {
  const layout = findHeadLayout(file);
  const warnings: string[] = [];
  const sampled: SampledResponses =
    layout.type === "TF"
      ? responsesFromSpectra(file, layout, warnings)
      : { sampleRate: readSampleRate(file), tapCount: layout.length, responses: readResponses(layout) };
  const positions = readSourcePositions(file, layout, warnings);
  if (options.mirror) for (let y = 1; y < positions.length; y += 3) positions[y] = -positions[y];
  const delaysSamples = readDelays(file, layout, sampled.sampleRate);
  const checked = checkHead({ name: file.name, ...sampled, positions, delaysSamples }, options);
  return { ...checked, warnings: [...warnings, ...checked.warnings] };
}

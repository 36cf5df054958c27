import { counted } from "../../io/counted.ts";
import { readSoundHeader } from "../../io/sound-header.ts";
import { readWavFrames } from "../../io/wav/wav-decode.ts";
import type { ByteSource, WavHeader } from "../../io/wav/wav-header.ts";
import { LIMITS } from "../../limits.ts";
import { gainToDb } from "../../math/scalar.ts";
import { createBlocks, silenceNonFinite } from "../../node/files/process-wav.ts";
import { withProgress } from "../../node/terminal/progress.ts";
import { type Inspection, rounded } from "./inspection.ts";

const ENCODING_NAMES = { pcm: "PCM", float: "float", "a-law": "A-law", "mu-law": "µ-law" };
const SCAN_SAMPLES = 2 ** 17;
/** One sample may touch full scale by design; several in a row have been cut off. */
const CLIPPED_RUN = 3;

interface ChannelLevel {
  peak: number;
  nonFinite: number;
  run: number;
  clipped: boolean;
}

export async function inspectWav(source: ByteSource, path: string): Promise<Inspection> {
  const header = await readSoundHeader(source, path);
  const { sampleRate, frames, channelMask } = header;
  const levels = await withProgress("Reading", (onProgress) => measureLevels(source, header, onProgress));
  const peaks = levels.map(({ peak }) => (peak > 0 ? rounded(gainToDb(peak), 1) : "-∞"));

  const warnings = [...header.warnings];
  if (header.labelDoubt) warnings.push(`It ${header.labelDoubt}.`);
  const warnOf = (fault: string, applies: (level: ChannelLevel) => boolean): void => {
    const channels = levels.flatMap((level, index) => (applies(level) ? [index + 1] : []));
    if (channels.length > 0)
      warnings.push(`Channel${channels.length > 1 ? "s" : ""} ${channels.join(", ")}: ${fault}.`);
  };
  if (frames === 0) warnings.push("It holds no samples.");
  else warnOf("silent", ({ peak }) => peak === 0);
  warnOf("NaN or infinite samples", ({ nonFinite }) => nonFinite > 0);
  warnOf("above full scale, so it will clip if played as it is", ({ peak }) => peak > 1);
  warnOf("clipped at full scale", ({ clipped, peak }) => clipped && peak <= 1);
  if (sampleRate < LIMITS.minSampleRateHz || sampleRate > LIMITS.maxSampleRateHz) {
    warnings.push(
      `To render it, first resample it to between ${LIMITS.minSampleRateHz} and ${LIMITS.maxSampleRateHz} Hz.`,
    );
  }

  return {
    kind: header.container === "CAF" ? "CAF file" : "WAV file",
    facts: [
      ["Format", `${header.container}, ${header.validBits}-bit ${ENCODING_NAMES[header.encoding]}`],
      ["Channels", String(header.channels)],
      ["Channel mask", channelMask ? `0x${channelMask.toString(16)}` : ""],
      ["Labels", header.labels?.join(", ") ?? ""],
      ["Sample rate", `${sampleRate} Hz`],
      ["Length", `${counted(frames, "frame")}, ${rounded(frames / sampleRate, 3)} s`],
      ["Peaks", `${peaks.join(", ")} dBFS`],
    ],
    warnings,
  };
}

async function measureLevels(
  source: ByteSource,
  header: WavHeader,
  onProgress: (fraction: number) => void,
): Promise<ChannelLevel[]> {
  const blockFrames = Math.ceil(SCAN_SAMPLES / header.channels);
  const blocks = createBlocks(header.channels, blockFrames);
  const levels = blocks.map(() => ({ peak: 0, nonFinite: 0, run: 0, clipped: false }));
  const fullScale = Math.fround(1 - 2 ** (1 - header.validBits));
  for (let first = 0; first < header.frames; first += blockFrames) {
    const frames = await readWavFrames(source, header, first, blocks);
    for (const [channel, level] of levels.entries()) {
      const samples = blocks[channel].subarray(0, frames);
      level.nonFinite += silenceNonFinite(samples);
      for (let frame = 0; frame < frames; frame++) {
        const magnitude = Math.abs(samples[frame]);
        if (magnitude > level.peak) level.peak = magnitude;
        level.run = magnitude >= fullScale ? level.run + 1 : 0;
        if (level.run >= CLIPPED_RUN) level.clipped = true;
      }
    }
    onProgress(first / header.frames);
  }
  return levels;
}

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readWav, type Sound, writeWav } from "../../src/io/wav.ts";

export const SAMPLE_RATE_HZ = 16_000;

export const readSound = (folder: string, name: string): Promise<Sound> =>
  readWav(readFileSync(join(folder, name)), name);

export const writeSound = (folder: string, name: string, channels: Float32Array[]): void =>
  writeFileSync(join(folder, name), writeWav({ sampleRate: SAMPLE_RATE_HZ, channels }));

/** A quarter of a second, rising from 0 to `topHz`. */
const chirp = (topHz: number): Float32Array =>
  Float32Array.from(
    { length: SAMPLE_RATE_HZ / 4 },
    (_, frame) => 0.1 * Math.sin(4 * Math.PI * topHz * (frame / SAMPLE_RATE_HZ) ** 2),
  );

/** Each ear hears its own side's channel after 3 ms, and the other at half the level, a quarter of a millisecond later. */
function atTheEars(played: Float32Array[]): Float32Array[] {
  return played.map((own, ear) =>
    Float32Array.from(
      { length: own.length + SAMPLE_RATE_HZ / 4 },
      (_, frame) => 0.5 * (own[frame - 48] ?? 0) + 0.25 * (played[1 - ear][frame - 52] ?? 0),
    ),
  );
}

/** The sounds that the stored files are used with. They follow from formulas, so they are not stored. */
export async function addSounds(folder: string): Promise<void> {
  writeSound(folder, "mono.wav", [chirp(6000)]);
  writeSound(folder, "stereo.wav", [chirp(5000), chirp(3000)]);
  writeSound(folder, "ears.wav", atTheEars((await readSound(folder, "sweep.wav")).channels));
}

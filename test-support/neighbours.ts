// Files as REW and HeSuVi lay them out, written with none of the product's readers.
import { writeWav } from "../src/io/wav.ts";

/** REW's "impulse response as text". */
export function rewText(
  samples: Float32Array,
  { sampleRate = 48_000, startSeconds = 0, isNormalised = false } = {},
): string {
  const sizes = samples.map(Math.abs);
  const peak = sizes.reduce((most, size) => Math.max(most, size));
  const java = (value: number): string => value.toExponential().toUpperCase().replace("+", "");
  return [
    "* Impulse Response data saved by REW V5.31.3",
    `* IR is ${isNormalised ? "" : "not "}normalised`,
    "* IR window has not been applied",
    "* IR is not the min phase version",
    "* Measurement: Büro, 2 // left",
    "* Excitation: 256k Log Swept Sine, 1 sweep at -12.0 dBFS using a loopback as a timing reference",
    `${peak} // Peak value before normalisation`,
    `${sizes.indexOf(peak)} // Peak index`,
    `${samples.length} // Response length`,
    `${java(1 / sampleRate)} // Sample interval (seconds)`,
    `${startSeconds} // Start time (seconds)`,
    "120.0 // Data offset (dB)",
    "* Data start",
    ...Array.from(samples, (sample) => java(isNormalised ? sample / peak : sample)),
    "",
  ].join("\n");
}

/** Each channel's speaker and ear, as Impulcifer writes them for HeSuVi. */
const HESUVI_ORDER = "FL0 FL1 SL0 SL1 BL0 BL1 FC0 FR1 FR0 SR1 SR0 BR1 BR0 FC1".split(" ");

/** `speakers` holds [left ear, right ear] under names such as FL. The others are silent. */
export function hesuviWav(speakers: Record<string, Float32Array[]>, count = 14): Uint8Array {
  const silence = new Float32Array(speakers.FL[0].length);
  const channels = HESUVI_ORDER.map((name) => speakers[name.slice(0, 2)]?.[Number(name[2])] ?? silence);
  return writeWav({ sampleRate: 48_000, channels: channels.slice(0, count) });
}

// What Room EQ Wizard writes for "Export impulse response as text": remarks after *, then lines of the form
// "value // name", then one sample on each line.
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { peakOf } from "../math/samples.ts";
import { decodePieces } from "../rig/decode-text.ts";

export interface RewResponse {
  sampleRate: number;
  /** At the level that was measured, even if the export was normalised. */
  samples: Float32Array;
  /** The time of the first sample, from REW's timing reference. */
  startSeconds: number;
  /** An acoustic one is a speaker, as the measuring microphone hears it. */
  timingReference: "none" | "acoustic" | "other";
  /** What REW adds to show the level as SPL. It is not applied. */
  offsetDb: number;
}

interface Header {
  /** In lower case, one on each line. */
  remarks: string;
  /** By their names in lower case, without the unit. */
  values: Map<string, number>;
}

const MAX_LINE_CHARACTERS = 2000;
const MAX_HEADER_LINES = 200;
const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const FREQUENCY_RESPONSE = /freq\w* ?\(hz\)|measurement data measured by/;
const HOW_TO_EXPORT = "In REW, choose File > Export > Export impulse response as text.";

const notAResponse = (name: string): EarfieldError =>
  new EarfieldError(`${name} is neither a WAV file nor an impulse response in REW's text. ${HOW_TO_EXPORT}`);

function* linesOf(bytes: Uint8Array, name: string): Generator<string> {
  let rest = "";
  for (const piece of decodePieces(bytes)) {
    const text = rest + piece;
    // A piece may end between the two halves of a line's end.
    const lines = text.split(/\r\n|\n|\r(?!$)/);
    if (lines.some((line) => line.length > MAX_LINE_CHARACTERS)) throw notAResponse(name);
    rest = lines.pop() ?? "";
    yield* lines;
  }
  yield rest;
}

/** Without the quotes and empty cells that a spreadsheet adds. */
function bare(line: string): string {
  let end = line.length;
  while (end > 0 && /[\s,;]/.test(line[end - 1])) end--;
  return line.slice(0, end).replaceAll('"', "").trim();
}

function numberIn(text: string): number {
  const plain = text.replaceAll("\u2212", "-");
  return NUMBER.test(plain) ? Number(plain.replace(",", ".")) : Number.NaN;
}

function addToHeader(header: Header, line: string): void {
  const [value, label] = line.toLowerCase().split("//");
  if (line.startsWith("*") || label === undefined) header.remarks += `${line.toLowerCase()}\n`;
  else header.values.set(label.split("(")[0].trim().replace("ization", "isation"), numberIn(bare(value)));
}

function checkKind({ remarks, values }: Header, name: string): void {
  if (values.size === 0 && FREQUENCY_RESPONSE.test(remarks)) {
    throw new EarfieldError(
      `${name} is a frequency response, which lacks the timing that a room needs. ${HOW_TO_EXPORT}`,
    );
  }
  if (values.size === 0) throw notAResponse(name);
  if (/ir is (the )?min(imum)? phase/.test(remarks)) {
    throw new EarfieldError(
      `${name} is a minimum-phase version, which has lost the delay between the ears. Export the measured response instead.`,
    );
  }
}

function stated({ values }: Header, key: string, name: string): number {
  const value = values.get(key);
  if (value !== undefined && Number.isFinite(value)) return value;
  throw new EarfieldError(`The header of ${name} has no number for its ${key}. ${HOW_TO_EXPORT}`);
}

function sampleRateOf(header: Header, name: string): number {
  const sampleRate = Math.round(1 / stated(header, "sample interval", name));
  if (sampleRate >= LIMITS.minResponseRateHz && sampleRate <= LIMITS.maxResponseRateHz) return sampleRate;
  throw new EarfieldError(`${name} is at ${sampleRate} Hz. Measure at a rate such as 48000 Hz.`);
}

/** Older versions do not say whether they normalised, but then the peak of the samples shows it. */
function restoringGain(header: Header, samples: Float32Array, name: string): number {
  if (/ir is not normali[sz]ed/.test(header.remarks)) return 1;
  const peak = Math.abs(stated(header, "peak value before normalisation", name));
  return /ir is normali[sz]ed/.test(header.remarks) ? peak : peak / (peakOf(samples) || 1);
}

function timingReferenceOf({ remarks }: Header): RewResponse["timingReference"] {
  if (remarks.includes("no timing reference")) return "none";
  return remarks.includes("acoustic timing reference") ? "acoustic" : "other";
}

/** The limit on samples is shared among `files` like this one. */
export function readRewText(bytes: Uint8Array, name: string, files = 1): RewResponse {
  const header: Header = { remarks: "", values: new Map() };
  const mostSamples = Math.floor(LIMITS.maxSofaSamples / files);
  let samples: Float32Array | undefined;
  let [lineNumber, count] = [0, 0];
  for (const line of linesOf(bytes, name)) {
    lineNumber++;
    const text = bare(line);
    if (!text) continue;
    const value = numberIn(text);
    if (!samples && Number.isNaN(value) && lineNumber <= MAX_HEADER_LINES) {
      addToHeader(header, text);
      continue;
    }
    if (!samples) {
      checkKind(header, name);
      const length = stated(header, "response length", name);
      if (length > mostSamples) {
        throw new EarfieldError(
          `${name} is too long: the responses may hold ${LIMITS.maxSofaSamples} samples in all. Export shorter ones.`,
        );
      }
      samples = new Float32Array(Math.max(0, Math.min(length, bytes.length)));
    }
    if (/^[*#]/.test(text)) continue;
    if (!Number.isFinite(Math.fround(value))) {
      throw new EarfieldError(
        `Line ${lineNumber} of ${name} should be one sample, but is ${JSON.stringify(text.slice(0, 30))}. Export it again.`,
      );
    }
    samples[count++] = value;
  }
  checkKind(header, name);
  const length = stated(header, "response length", name);
  if (!samples || count !== length) {
    throw new EarfieldError(
      `${name} holds ${count} samples, but its header says ${length}. Export it again.`,
    );
  }
  const gain = restoringGain(header, samples, name);
  return {
    sampleRate: sampleRateOf(header, name),
    samples: samples.map((sample) => gain * sample),
    startSeconds: stated(header, "start time", name),
    timingReference: timingReferenceOf(header),
    offsetDb: header.values.get("data offset") || 0,
  };
}

/** Whether a file's first bytes are those of any of REW's text exports. */
export function looksLikeRewText(start: Uint8Array): boolean {
  const [text = ""] = decodePieces(start);
  return /^\W{0,9}(impulse response|measurement) data (saved|measured) by/i.test(text);
}

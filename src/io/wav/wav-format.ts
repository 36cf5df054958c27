import { EarfieldError } from "../../errors.ts";

export type WavEncoding = "pcm" | "float" | "a-law" | "mu-law";

/** What a `fmt ` chunk says. */
export interface WavFormat {
  encoding: WavEncoding;
  channels: number;
  /** Hertz. */
  sampleRate: number;
  /** The width that is stored. Narrower PCM is left-justified in it, so it needs no scaling of its own. */
  bytesPerSample: number;
  validBits: number;
  littleEndian: boolean;
  /** Zero when the file assigns no loudspeaker positions. */
  channelMask: number;
  /** Its sub-format is ambisonic B-format, as in a .amb file. */
  isFurseMalham?: boolean;
  /** 8-bit PCM is signed in CAF, and unsigned in WAV. */
  hasSignedBytes?: boolean;
}

export const WAVE_FORMAT_IEEE_FLOAT = 3;
const WAVE_FORMAT_EXTENSIBLE = 0xfffe;
export const EXTENSIBLE_FORMAT_BYTES = 40;
/** The last eight bytes of the B-format GUIDs, 0000000x-0721-11d3-8644-c8c1ca000000. */
const B_FORMAT_GUID_END = 0x8644_c8c1_ca00_0000n;

/** The file is not one that earfield decodes, though another decoder may. `fault` is a sentence without its full stop. */
export class NeedsDecoder extends EarfieldError {
  readonly fault: string;

  constructor(fault: string) {
    super(`${fault}. Convert it with \`ffmpeg -i INPUT -c:a pcm_f32le OUTPUT.wav\`.`);
    this.fault = fault;
  }
}

const ENCODINGS: Record<number, WavEncoding> = { 1: "pcm", 3: "float", 6: "a-law", 7: "mu-law" };
export const STORED_BYTES: Record<WavEncoding, number[]> = {
  pcm: [1, 2, 3, 4, 5, 6, 7, 8],
  float: [4, 8],
  "a-law": [1],
  "mu-law": [1],
};
const COMPRESSIONS: Record<number, string> = {
  2: "ADPCM",
  17: "IMA ADPCM",
  49: "GSM",
  80: "MPEG",
  85: "MP3",
};

export const bytesPerFrame = (format: WavFormat): number => format.channels * format.bytesPerSample;

export function parseWavFormat(chunk: DataView, littleEndian: boolean, name: string): WavFormat {
  const damaged = (fault: string): EarfieldError =>
    new EarfieldError(`${name} has a damaged header: ${fault}. Export it again.`);
  const uint16 = (offset: number): number => chunk.getUint16(offset, littleEndian);
  const uint32 = (offset: number): number => chunk.getUint32(offset, littleEndian);

  if (chunk.byteLength < 16) throw damaged("its format chunk is cut short");
  const extensible = uint16(0) === WAVE_FORMAT_EXTENSIBLE;
  if (extensible && chunk.byteLength < EXTENSIBLE_FORMAT_BYTES)
    throw damaged("its format chunk is cut short");
  // The tag opens the sub-format's GUID. RIFX writers disagree on whether it is swapped as 16 bits or as 32.
  const tag = extensible ? uint16(24) || uint16(26) : uint16(0);
  const encoding = ENCODINGS[tag];
  if (!encoding) {
    const compression = COMPRESSIONS[tag] ?? `format 0x${tag.toString(16)}`;
    throw new NeedsDecoder(`${name} is compressed (${compression})`);
  }

  const channels = uint16(2);
  const sampleRate = uint32(4);
  const bits = uint16(14);
  if (channels === 0) throw damaged("it has no channels");
  if (sampleRate === 0) throw damaged("its sample rate is zero");
  // The block alignment knows of padding, such as 24 bits in 4 bytes, but some writers get it wrong.
  const alignedBytes = uint16(12) / channels;
  const alignmentFits = STORED_BYTES[encoding].includes(alignedBytes) && 8 * alignedBytes >= bits;
  const bytesPerSample = alignmentFits ? alignedBytes : Math.ceil(bits / 8);
  if (!STORED_BYTES[encoding].includes(bytesPerSample)) {
    throw new NeedsDecoder(`${name} holds ${bits}-bit ${encoding} samples, which cannot be read`);
  }
  const validBits = (extensible && uint16(18)) || bits;
  const channelMask = extensible ? uint32(20) : 0;
  const isFurseMalham = extensible && chunk.getBigUint64(32) === B_FORMAT_GUID_END;
  return {
    encoding,
    channels,
    sampleRate,
    bytesPerSample,
    validBits,
    littleEndian,
    channelMask,
    isFurseMalham,
  };
}

// Labelled sound files, written from their specifications and with none of the code that reads them.

const bigEndian = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer).swap32();

const interleaved = (channels: Float32Array[]): Buffer =>
  Buffer.from(
    Float32Array.from(
      { length: channels.length * channels[0].length },
      (_, at) => channels[at % channels.length][Math.floor(at / channels.length)],
    ).buffer,
  );

/** WAVE_FORMAT_EXTENSIBLE, float32 at 48 kHz, with a mask or as B-format. */
export function extensibleWav(channels: Float32Array[], mask: number | "B-format"): Buffer {
  const chunk = (name: string, ...parts: Buffer[]): Buffer =>
    Buffer.concat([Buffer.from(name), bigEndian(Buffer.concat(parts).length).reverse(), ...parts]);
  const guid = mask === "B-format" ? "030000002107d3118644c8c1ca000000" : "0300000000001000800000aa00389b71";
  const format = Buffer.from(`feff000080bb000000000000000020001600200000000000${guid}`, "hex");
  format.writeUInt16LE(channels.length, 2);
  format.writeUInt32LE(48_000 * 4 * channels.length, 8);
  format.writeUInt16LE(4 * channels.length, 12);
  format.writeUInt32LE(mask === "B-format" ? 0 : mask, 20);
  return chunk("RIFF", Buffer.from("WAVE"), chunk("fmt ", format), chunk("data", interleaved(channels)));
}

export const layoutTag = (tag: number, channels: number, bitmap = 0): Buffer =>
  bigEndian(tag * 2 ** 16 + channels, bitmap, 0);

/** Each is a label, or an azimuth to the right and an elevation. */
export const layoutDescriptions = (...channels: (number | [number, number])[]): Buffer =>
  Buffer.concat([
    bigEndian(0, 0, channels.length),
    ...channels.flatMap((each) =>
      typeof each === "number"
        ? [bigEndian(each, 0, 0, 0, 0)]
        : [bigEndian(100, 2), Buffer.from(Float32Array.of(...each, 1).buffer).swap32()],
    ),
  ]);

/** Big-endian float32 at 48 kHz. */
export function cafFile(channels: Float32Array[], layout?: Buffer): Buffer {
  const chunk = (name: string, ...parts: Buffer[]): Buffer =>
    Buffer.concat([Buffer.from(name), bigEndian(0, Buffer.concat(parts).length), ...parts]);
  const count = channels.length;
  return Buffer.concat([
    Buffer.from("caff\0\x01\0\0"),
    chunk("desc", bigEndian(0x40e7_7000, 0), Buffer.from("lpcm"), bigEndian(1, 4 * count, 1, count, 32)),
    ...(layout ? [chunk("chan", layout)] : []),
    chunk("data", bigEndian(0), interleaved(channels).swap32()),
  ]);
}

/** Furse and Malham's encoding equations for a plane wave. */
export function fumaEncoding(azimuthDeg: number, elevationDeg: number): Record<string, number> {
  const { sin, cos, sqrt, PI } = Math;
  const [a, e] = [(azimuthDeg * PI) / 180, (elevationDeg * PI) / 180];
  const [s, c] = [sin(e), cos(e)];
  const [lm, no] = [sqrt(135 / 256) * c * (5 * s * s - 1), sqrt(27 / 4) * s * c * c];
  // biome-ignore format: a row for each order
  return {
    W: Math.SQRT1_2, X: cos(a) * c, Y: sin(a) * c, Z: s,
    R: (3 * s * s - 1) / 2, S: cos(a) * sin(2 * e), T: sin(a) * sin(2 * e), U: cos(2 * a) * c * c, V: sin(2 * a) * c * c,
    K: (s * (5 * s * s - 3)) / 2, L: cos(a) * lm, M: sin(a) * lm, N: cos(2 * a) * no, O: sin(2 * a) * no,
    P: cos(3 * a) * c ** 3, Q: sin(3 * a) * c ** 3,
  };
}

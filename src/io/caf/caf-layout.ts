import { fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { type ChannelMap, mapOfNames, nearestSpeaker } from "../../scene/channel-map.ts";
import { N3D_LABELS, SN3D_LABELS } from "../../scene/harmonic-labels.ts";
import type { Labelling } from "../../scene/sound-layout.ts";
import { CHANNEL_CODES, LAYOUT_TAGS } from "./caf-layout-tags.ts";

const TAG = { descriptions: 0, bitmap: 1, discrete: 147, sn3d: 190, n3d: 191, unknown: 0xffff };
const CODE = { coordinates: 100, discrete: 400, ambisonic: 500, unknown: 0xffff_ffff };
/** The upper 16 bits of a label whose lower 16 are a number. */
const SERIES = { discrete: 1, sn3d: 2, n3d: 3 };
const FLAG = { rectangular: 1, spherical: 2 };
const HEAD_BYTES = 12;
const DESCRIPTION_BYTES = 20;

export const layoutBytes = (channels: number): number => HEAD_BYTES + channels * DESCRIPTION_BYTES;

interface Description {
  code: number;
  direction?: Vector3;
}

function descriptionAt(view: DataView, offset: number): Description {
  const [code, flags] = [view.getUint32(offset), view.getUint32(offset + 4)];
  const [first, second, third] = [8, 12, 16].map((at) => view.getFloat32(offset + at));
  if (code !== CODE.coordinates || !Number.isFinite(first + second + third)) return { code };
  // Core Audio counts azimuth to the right, and its axes are right, front and up.
  if (flags & FLAG.spherical) return { code, direction: fromSpherical(-first, second, 1) };
  return flags & FLAG.rectangular ? { code, direction: [second, -first, third] } : { code };
}

function nameOf({ code, direction }: Description, channel: number): string | undefined {
  if (direction) return nearestSpeaker(direction);
  if (code === CODE.ambisonic) return SN3D_LABELS[channel] ?? "NA";
  if (code >>> 16 === SERIES.sn3d) return SN3D_LABELS[code & 0xffff] ?? "NA";
  if (code >>> 16 === SERIES.n3d) return N3D_LABELS[code & 0xffff] ?? "NA";
  return CHANNEL_CODES[code];
}

const saysNothing = ({ code }: Description): boolean =>
  code === 0 || code === CODE.discrete || code === CODE.unknown || code >>> 16 === SERIES.discrete;

/** The lower bits are a WAV mask's. Those from 21 are the upper speakers of Atmos. */
const namesOfBitmap = (bitmap: number): (string | undefined)[] =>
  [...Array(32).keys()]
    .filter((bit) => (bitmap >>> bit) & 1)
    .map((bit) =>
      bit < 18 ? CHANNEL_CODES[bit + 1] : bit > 20 && bit < 27 ? CHANNEL_CODES[bit + 28] : undefined,
    );

function labelled(names: (string | undefined)[], channels: number): Labelling {
  // The surrounds are the backs only if other channels are the sides.
  const row = names.includes("SL") && !names.includes("BL") ? "B" : "S";
  const surrounds: Record<string, string> = { Ls: `${row}L`, Rs: `${row}R` };
  const labels =
    names.length === channels ? mapOfNames(names.map((name = "") => surrounds[name] ?? name)) : undefined;
  return labels
    ? { channels, labels }
    : { channels, labelDoubt: "has channel labels that earfield cannot place" };
}

/** ffmpeg gives these layouts the tag that has their speakers, but leaves the channels in a WAV file's order. */
const AS_FFMPEG_WRITES: Record<number, ChannelMap | undefined> = {
  125: ["FL", "FR", "FC", "LFE", "BC", "SL", "SR"],
  126: ["FL", "FR", "FC", "LFE", "FLC", "FRC", "SL", "SR"],
  128: ["FL", "FR", "FC", "LFE", "BL", "BR", "SL", "SR"],
};

/** Enough of a file's metadata to hold the name of its writer. */
export const WRITER_SEARCH_BYTES = 4096;

/** The major version of ffmpeg's libavformat, if metadata names that as the writer. */
export function ffmpegWriterVersion(metadata: Uint8Array): number | undefined {
  const found = /Lavf(\d*)/.exec(String.fromCharCode(...metadata));
  return found ? Number(found[1]) : undefined;
}

/** Core Audio's AudioChannelLayout, as CAF, AIFF and QuickTime files hold it: a tag, a bitmap, or a label for each channel. */
export function parseChannelLayout(bytes: Uint8Array, channels: number, isFromFfmpeg = false): Labelling {
  if (bytes.length < HEAD_BYTES) return labelled([], channels);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [tag, bitmap, count] = [view.getUint16(0), view.getUint32(4), view.getUint32(8)];
  const written = isFromFfmpeg ? AS_FFMPEG_WRITES[tag] : undefined;
  if (written?.length === channels) {
    const labelDoubt = `was written by ffmpeg, which mislabels this layout, so its channels were taken in ffmpeg's order: ${written.join(", ")}`;
    return { channels, labels: written, labelDoubt };
  }
  if (tag === TAG.discrete || tag === TAG.unknown) return { channels };
  if (tag === TAG.bitmap) return bitmap === 0 ? { channels } : labelled(namesOfBitmap(bitmap), channels);
  if (tag === TAG.sn3d || tag === TAG.n3d) {
    const series = tag === TAG.sn3d ? SN3D_LABELS : N3D_LABELS;
    return labelled(
      Array.from({ length: channels }, (_, acn) => series[acn] ?? "NA"),
      channels,
    );
  }
  if (tag !== TAG.descriptions) return labelled(LAYOUT_TAGS[tag]?.split(" ") ?? [], channels);
  if (count === 0) return { channels };
  if (count !== channels || bytes.length < layoutBytes(count)) return labelled([], channels);
  const descriptions = Array.from({ length: count }, (_, at) => descriptionAt(view, layoutBytes(at)));
  if (descriptions.every(saysNothing)) return { channels };
  const names = descriptions.map((each, channel) => (saysNothing(each) ? "NA" : nameOf(each, channel)));
  const labelling = labelled(names, channels);
  if (!labelling.labels || !descriptions.some(({ direction }) => direction)) return labelling;
  const nearest = labelling.labels.join(", ");
  return {
    ...labelling,
    labelDoubt: `places its channels by coordinates, and they play from the nearest speakers: ${nearest}`,
  };
}

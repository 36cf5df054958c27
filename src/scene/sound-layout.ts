import { type Bed, mapOfLayout } from "./beds.ts";
import { type ChannelMap, directionsOf, isSoundField } from "./channel-map.ts";

/** What a sound file says of its channels, whichever reader opened it. */
export interface Labelling {
  channels: number;
  /** Absent if it says nothing, or nothing that can be used. */
  labels?: ChannelMap;
  /** Why the labels are missing or uncertain, as words that follow the file's name. */
  labelDoubt?: string;
  /** The file has no labels, and these are what is usual in its format. */
  areLabelsGuessed?: boolean;
}

export interface LayoutChoice {
  /** Absent for plain mono or stereo, and where the user must be asked. */
  layout?: Bed["layout"];
  /** What the user should be told, as a sentence. */
  doubt?: string;
  /** What the file may be instead. */
  perhaps?: Bed["layout"];
}

const USUAL: Record<number, Bed["layout"] | undefined> = { 6: "5.1", 8: "7.1", 12: "7.1.4" };
/** Ambisonic files come in several orders and scalings, and four channels may be quadraphonic. */
const PERHAPS: Record<number, Bed["layout"] | undefined> = { 4: "ambix1", 9: "ambix2", 16: "ambix3" };
/** How programs label mono and stereo, binaural sound included. */
const PLAIN = ["FC", "FL", "FL,FR"];

export const isPlain = ({ channels, labels }: Labelling): boolean =>
  channels <= 2 && (!labels || PLAIN.includes(String(labels)));

const ODD_SURROUND: Record<number, ChannelMap | undefined> = {
  5: ["FL", "FR", "FC", "BL", "BR"],
  7: ["FL", "FR", "FC", "LFE", "BC", "SL", "SR"],
};

/** For an unlabelled file other than WAV: 5.0 or 6.1, as ffmpeg would take it. Three channels may be 2.1 or 3.0. */
export function guessOddSurround(channels: number): Labelling {
  const labels = ODD_SURROUND[channels];
  if (!labels) return { channels };
  const labelDoubt = `does not label its ${channels} channels, so they were taken as ${labels.join(", ")}`;
  return { channels, labels, labelDoubt, areLabelsGuessed: true };
}

/** What SoX, FLAC and ffmpeg put on any four channels. */
const STAMPED = ["FL,FR,BL,BR", "FL,FR,SL,SR", "FL,FR,FC,BC"];

/** Whether the labels may well say nothing of what the channels hold. */
export const hasWeakLabels = ({ labels, areLabelsGuessed = false }: Labelling): boolean =>
  !labels || areLabelsGuessed || labels.includes("NA") || STAMPED.includes(String(labels));

/** The one rule by which every reader places a file's channels. */
export function chooseLayout(name: string, labelling: Labelling): LayoutChoice {
  const { channels, labels, labelDoubt } = labelling;
  if (isPlain(labelling)) return {};
  const [usual, perhaps] = [USUAL[channels], PERHAPS[channels]];
  if (!labels) {
    if (labelDoubt) return { doubt: `${name} ${labelDoubt}.`, perhaps: perhaps ?? usual };
    if (!usual) return { perhaps };
    const order = mapOfLayout(usual).join(", ");
    return {
      layout: usual,
      doubt: `${name} does not label its ${channels} channels, so they were taken as ${usual}, in the order ${order}.`,
    };
  }
  const unused = labels.flatMap((label, channel) => (label === "NA" ? [channel + 1] : []));
  if (unused.length === channels) return { doubt: `${name} gives none of its channels a place.`, perhaps };
  if (labelDoubt) return { layout: labels, doubt: `${name} ${labelDoubt}.` };
  if (unused.length > 0) {
    const which = unused.length > 4 ? `${unused.length} of its channels` : `channel ${unused.join(", ")}`;
    return {
      layout: labels,
      doubt: `${name} has no speaker, or no harmonic up to third order, for ${which}, which will be silent.`,
    };
  }
  // Many programs label every file by its number of channels alone.
  if (perhaps && !isSoundField(labels)) {
    const doubt = `${name} labels its channels ${labels.join(", ")}, and they were placed so.`;
    return { layout: labels, doubt, perhaps };
  }
  return { layout: labels };
}

/** [channel]: equal for two channels that play alike, such as the sides and the backs of 5.1. */
const meaningsOf = (map: ChannelMap): string[] =>
  directionsOf(map).map((direction, channel) =>
    /^[BS][LR]$/.test(map[channel]) ? String(direction.azimuthDeg) : map[channel],
  );

/** A name such as 5.1 says which channels there are, and the file knows their order. Otherwise the user's word holds. */
export function reconcileLayout(name: string, { labels }: Labelling, given: Bed["layout"]): LayoutChoice {
  if (!labels || typeof given !== "string" || given === "stereo") return { layout: given };
  const named = mapOfLayout(given);
  const [wanted, stated] = [named, labels].map((map) => String(meaningsOf(map).sort()));
  if (wanted === stated) return { layout: labels };
  if (!isSoundField(labels) || named.length !== labels.length) return { layout: given };
  return {
    layout: given,
    doubt: `${name} labels its channels ${labels.join(", ")}, but they were taken as ${given}.`,
  };
}

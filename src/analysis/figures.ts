import type { Vector3 } from "../geometry/vector.ts";
import type { Rig } from "../rig/rig.ts";
import type { HeadphoneAnalysis } from "./headphone-figures.ts";
import type { Field } from "./report/plots/contours.ts";
import type { SideAndCentre } from "./scores/measures.ts";

export interface BandSeparation {
  lowHz: number;
  highHz: number;
  separationDb: number;
  /** With no filters at all. */
  plainSeparationDb: number;
}

export interface Separation {
  /** At each of `frequenciesHz`, averaged over a sixth of an octave. */
  separationDb: number[];
  /** The same curve with no filters. */
  plainSeparationDb: number[];
  bands: BandSeparation[];
}

/** How far a head can move along one line through its seat. */
export interface Extent {
  metres: number;
  /** The sweet spot goes on past where the search stopped, so `metres` is a lower bound. */
  isOpen: boolean;
}

export interface SweetSpot {
  seat: Vector3;
  /** The sweet spot's figure at the seat. */
  seatDb: number;
  /** From side to side, and from front to back, as the listener faces. */
  width: Extent;
  depth: Extent;
  /** Decibels by the head's place, in the rig's x and y. Null where the head would touch a speaker. */
  map: Field;
}

/** A sphere, as a plan shows it. */
export interface Disc {
  centre: Vector3;
  radius: number;
}

/** Levels on a level arc about the array's centre, through the middle of the seats. */
export interface Beams {
  centre: Vector3;
  radiusMetres: number;
  /** Anticlockwise from the line to the seats, which is toward the right of a listener who faces the array. */
  directionsDeg: number[];
  earsDeg: number[];
  /** Levels are [input][direction]. Null inside a speaker. */
  patterns: { frequencyHz: number; levelsDb: (number | null)[][] }[];
}

/** What an array radiates, with no listener in the way. 0 dB is a unit source at 1 m. */
export interface ArrayFigures {
  method: Rig["design"]["method"];
  drivers: Vector3[];
  /** Baffles and cabinets. */
  spheres: Disc[];
  heads: Disc[];
  ears: Vector3[];
  /** Null if the listeners sit among the drivers. */
  beams: Beams | null;
  /** The first input's level, in the rig's x and y. Null inside a speaker. */
  fields: { frequencyHz: number; map: Field }[];
}

/** One change to the set-up, and what it is expected to give. */
export interface ExpectedStep {
  step: "closer" | "narrow" | "measure";
  /** In the lowest band. */
  separationDb: number;
  advice: string;
}

/** What a person can expect to hear, with the room's echoes and the errors of an ordinary set-up. */
export interface Expected {
  /** One for each of `bands`, in their order. */
  separationDb: number[];
  /** The same with no filters. */
  plainSeparationDb: number[];
  /** Judged in the lowest band. It is "strong" only from 15 dB. */
  effect: "none" | "slight" | "clear" | "strong";
  /** Whether the echoes are modelled, or are those of the rig's measured responses. */
  basis: "model" | "measurement";
  /** The modelled room, in cubic metres and seconds. A measurement takes its place. */
  room: { volume: number; reverberationSeconds: number };
  /** The standard deviation of the error in where a head is. With several listeners, the largest. */
  placementMetres: number;
  /** Those that apply and help, the best first. */
  steps: ExpectedStep[];
}

/**
 * Everything that is measured. All but `expected` is ideal: the heads are exactly in their seats, and only a measured
 * room has echoes. The separation at the top level is the mean over the ears.
 */
export interface Figures extends Separation {
  /** What a person can expect. Show this before any ideal figure. */
  expected: Expected;
  /** The rig's own name, if it has one. */
  name?: string;
  profile: Rig["design"]["profile"];
  programme: Rig["programme"];
  /** The name of the head that the filters were designed for. */
  designHead: string;
  /** The name of the head that listened. */
  listeningHead: string;
  /** Someone listened with the very head that their filters were designed for, which flatters every figure. */
  isDesignHead: boolean;
  /** Present if the filters were heard through measured responses, echoes and all. */
  isRoomMeasured?: true;
  /** Twelfth octaves from 50 Hz to 16 kHz. */
  frequenciesHz: number[];
  /** Listener 1 left, right, listener 2 left, right. */
  ears: Separation[];
  /** How much the filters change the tone, as a standard deviation over third octaves. */
  colourationDb: SideAndCentre<number>;
  /** The change in level behind `colourationDb`, at each of `frequenciesHz`, about a mean of zero. */
  colourationCurvesDb: SideAndCentre<number[]>;
  /** The most that any speaker is driven above the input. */
  boostDb: number;
  /** The boost at each of `frequenciesHz`, averaged over a sixth of an octave. */
  boostCurveDb: number[];
  /** σmax / σmin of the plant. Null where fewer speakers play than there are ears. */
  condition: { lowHz: number; highHz: number; mean: number | null; curve: (number | null)[] };
  sweetSpot: { lowHz: number; highHz: number; thresholdDb: number; listeners: SweetSpot[] };
  /** Only for arrays. */
  array?: ArrayFigures;
  warnings: string[];
}

export interface SpeakerAnalysis extends Figures {
  version: 1;
  kind: "speakers";
  advice: string[];
}

/**
 * What `earfield analyze --json` prints. `kind` tells speakers from headphones, and each curve has a value for
 * each of `frequenciesHz`. With `--ear`, the command adds `ear`, which holds the errors at that ear's canal.
 */
export type Analysis = SpeakerAnalysis | HeadphoneAnalysis;

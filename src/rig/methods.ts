/** What a rig plays through: loudspeakers, cups with several drivers each, or ordinary headphones. */
export type RigKind = "speakers" | "cups" | "binaural";

/** What a rig's `design` section means where it is silent. */
export interface DesignDefaults {
  beta: number;
  maxGainDb: number;
  lengthSeconds: number;
  /** The modelling delay. It is never more than half of the filters' length. */
  delaySeconds: number;
}

export interface MethodRow {
  kind: RigKind;
  /** Follows the method's name in a sentence, for editors. */
  description: string;
  /** A method for speakers leaves these to the profile. */
  defaults?: DesignDefaults;
  /** Its drivers play together as an array, however few they are. */
  formsBeams?: true;
}

const ROWS = {
  inverse: { kind: "speakers", description: "solves over all speakers at once." },
  beams: { kind: "speakers", description: "aims at each ear first.", formsBeams: true },
  rise: {
    kind: "cups",
    description: "is for multi-driver headphones.",
    // β is relative to σ²max, and so is the bound. A lined cup's responses are over within a millisecond or two.
    defaults: { beta: 0.001, maxGainDb: 24, lengthSeconds: 0.005, delaySeconds: 0.002 },
  },
  binaural: {
    kind: "binaural",
    description: "is for ordinary headphones.",
    defaults: { beta: 0, maxGainDb: 12, lengthSeconds: 0.002, delaySeconds: 0 },
  },
} as const satisfies Record<string, MethodRow>;

export type MethodName = keyof typeof ROWS;

/** Each method's data. The object that designs with it is in src/design/methods.ts. */
export const METHODS: Record<MethodName, MethodRow> = ROWS;

/** For a lined cup. A hard one gets longer filters. */
export const RISE_DEFAULTS: DesignDefaults = ROWS.rise.defaults;

/** The first is the default for that kind of rig. */
export const methodsFor = (kind: RigKind): MethodName[] =>
  (Object.keys(METHODS) as MethodName[]).filter((name) => METHODS[name].kind === kind);

import type { DesignDefaults } from "./methods.ts";

interface MeasuredPairDefaults {
  cycles: number;
  longestSeconds: number;
  /** The window that holds the first reflections, such as a desk top's. */
  earlySeconds: number;
  lengthSeconds: number;
  /** The modelling delay with `lowDelay`. Causal filters gain nothing from more than the usual one. */
  lowDelaySeconds: number;
}

export interface ProfileRow {
  /** Follows the profile's name in a sentence, for editors. */
  description: string;
  defaults: DesignDefaults & { windowCycles: number };
  /** Its defaults for one listener before a measured pair of speakers. See room-plan.ts. */
  measuredPair?: MeasuredPairDefaults;
  /** It takes out the head's own response, which suits only the head that it was designed for. */
  isFlatAtEars: boolean;
  /** Every measured head is loaded as directional transfer functions. */
  hasDirectionalHeads?: true;
}

/** The exact inverse of a reflection rings before the sound, so this keeps next to nothing of a room. */
export const DIRECT_CYCLES = 4;

const ROWS = {
  robust: {
    description: "suits any listener and keeps the speakers' timbre.",
    // 4 ms of modelling delay and the limiter's 1 ms make the engine's 5 ms.
    defaults: { beta: 0.005, maxGainDb: 12, lengthSeconds: 0.02, delaySeconds: 0.004, windowCycles: 16 },
    measuredPair: {
      cycles: 100,
      longestSeconds: 0.12,
      earlySeconds: 0.006,
      lengthSeconds: 0.16,
      lowDelaySeconds: 0.002,
    },
    isFlatAtEars: false,
  },
  exact: {
    description: "is flat at the ears of the given head.",
    defaults: {
      beta: 0.005,
      maxGainDb: 24,
      lengthSeconds: 0.04,
      // The exact inverse rings as much before its peak as after it.
      delaySeconds: Number.POSITIVE_INFINITY,
      windowCycles: DIRECT_CYCLES,
    },
    isFlatAtEars: true,
  },
  majdak: {
    description: "is a published recipe.",
    defaults: {
      beta: 0.005,
      maxGainDb: 60,
      lengthSeconds: 0.08,
      delaySeconds: 0.003125,
      windowCycles: DIRECT_CYCLES,
    },
    isFlatAtEars: true,
    hasDirectionalHeads: true,
  },
} as const satisfies Record<string, ProfileRow>;

export type ProfileName = keyof typeof ROWS;

/** Each profile's data. The object that designs with it is in src/design/speakers/profiles/profiles.ts. */
export const PROFILES: Record<ProfileName, ProfileRow> = ROWS;

export const DEFAULT_PROFILE: ProfileName = "robust";

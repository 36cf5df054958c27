import type { MethodName } from "../rig/methods.ts";
import { BinauralMethod } from "./binaural-method.ts";
import { RiseMethod } from "./cups/rise-method.ts";
import type { MethodMaker } from "./method.ts";
import { withBeams } from "./speakers/profiles/beams.ts";
import { SpeakerMethod } from "./speakers/speaker-method.ts";

/** One for each row of src/rig/methods.ts. */
export const METHOD_MAKERS: Record<MethodName, MethodMaker> = {
  inverse: (loaded, settings) => new SpeakerMethod(loaded, settings, settings.profile),
  beams: (loaded, settings) => new SpeakerMethod(loaded, settings, withBeams(settings.profile)),
  rise: (loaded, settings) => new RiseMethod(loaded, settings),
  binaural: (loaded, { grid }) => new BinauralMethod(loaded, grid),
};

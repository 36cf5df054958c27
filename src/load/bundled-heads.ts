import type { HrirSet } from "../acoustics/heads/hrir-set.ts";
import { fromBase64 } from "../io/base64.ts";
import { decodeRings } from "../io/ring-codec.ts";

/** What hrtf-data/embed.ts writes. A module, unlike a data file, is found by every bundler and by Node. */
interface HeadModule {
  RINGS_BASE64: string;
  SURVEY_JSON: string;
}

/** Every caller gets the same arrays, so copy them before changing or transferring them. */
function bundledHead(name: string, importModule: () => Promise<HeadModule>): () => Promise<HrirSet> {
  let cached: HrirSet | undefined;
  return async () => {
    const { RINGS_BASE64, SURVEY_JSON } = await importModule();
    cached ??= { ...decodeRings(fromBase64(RINGS_BASE64), name), survey: JSON.parse(SURVEY_JSON) };
    return cached;
  };
}

/** Gardner and Martin, "HRTF Measurements of a KEMAR Dummy-Head Microphone", MIT Media Lab, 1994. */
export const loadKemar = bundledHead("MIT KEMAR", () => import("../generated/kemar.ts"));

/** Fitted to many people by hrtf-data/fit-average.ts. */
export const loadAverageHead = bundledHead("the average head", () => import("../generated/average.ts"));

import type { HrirSet } from "../acoustics/heads/hrir-set.ts";
import { fromBase64 } from "../io/base64.ts";
import { decodeKemar } from "../io/ring-codec.ts";

let cached: HrirSet | undefined;

/**
 * The bundled head: Gardner and Martin, "HRTF Measurements of a KEMAR Dummy-Head Microphone", MIT Media Lab, 1994.
 * Every caller gets the same arrays, so copy them before changing or transferring them.
 */
export async function loadKemar(): Promise<HrirSet> {
  // A module, unlike a data file, is found by every bundler and by Node with no setting.
  const { KEMAR_BASE64, KEMAR_SURVEY_JSON } = await import("../generated/kemar.ts");
  cached ??= { ...decodeKemar(fromBase64(KEMAR_BASE64)), survey: JSON.parse(KEMAR_SURVEY_JSON) };
  return cached;
}

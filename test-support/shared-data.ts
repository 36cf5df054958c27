import { existsSync } from "node:fs";
import { join } from "node:path";

/** Public measurements live beside the checkout, or wherever EARFIELD_SHARED points. */
const root = process.env.EARFIELD_SHARED ?? join(import.meta.dirname, "../../shared");

export const sharedPath = (relative: string): string => join(root, relative);

/** For `describe.skipIf(!hasSharedData)`, so that a checkout without the data skips visibly. */
export const hasSharedData: boolean = existsSync(sharedPath("data/hrtf"));

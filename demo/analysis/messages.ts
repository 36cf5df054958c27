import type { Rig } from "earfield";
import type { Analysis } from "earfield/analysis";

export interface AnalysisRequest {
  rig: Rig;
  /** Who really listens, if not the head that the filters are designed for. */
  playback?: Rig;
  /** The bytes of every file that the rigs name. */
  files: Map<string, Uint8Array>;
}

/** An error crosses as its parts, because cloning would drop its name. */
export type AnalysisReply =
  { fraction: number } | { analysis: Analysis } | { error: { name: string; message: string } };

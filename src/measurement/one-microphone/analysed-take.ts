import type { Pose } from "../../geometry/pose.ts";
import type { Problem, Verdict } from "../verdict.ts";
import type { Path } from "./path.ts";

export interface AnalysedTake {
  ear: "left" | "right";
  pose?: Pose;
  /** The recording's, or twice that if it is too low to design at. */
  sampleRate: number;
  /** [driver], of one length, with one time origin and one gain. Silent if the sweeps were not all there. */
  responses: Float32Array[];
  /** How much later the earliest sound is in the recording than in the sweeps. */
  latencySeconds: number;
  /** How much faster the recorder ran than the player. It has been taken out of the responses. */
  driftPpm: number;
  /** What `judgeTakes` reads, [driver]. Empty if the sweeps were not all there. */
  paths: Path[];
  problems: Problem[];
  /** What was measured well. */
  bandHz: [low: number, high: number];
  /** Of the recording alone. `judgeTakes` adds what the rig's geometry shows. */
  verdict: Verdict;
}

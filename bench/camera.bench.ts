// The camera's figures of docs/reference/figures.md: the tracker, with no options, on clips whose true poses are known.
import { CENTRED_POSE } from "../src/geometry/pose.ts";
import { pairRig } from "../test-support/studies.ts";
import { allowedSeparationDb } from "./camera/allowed-separation.ts";
import {
  type ErrorName,
  type FollowedFrame,
  followClip,
  percentWithoutPose,
  rmsError,
} from "./camera/clip-errors.ts";
import { besideEarlier, PHOTOGRAPHS } from "./camera/earlier-poses.ts";
import { clipNames, hasClips, seenClip, VARIANTS, type Variant } from "./camera/seen-clips.ts";
import { TARGETS } from "./camera/targets.ts";

const print = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);

async function follow(clip: string, variant: Variant = "as-is"): Promise<FollowedFrame[]> {
  return followClip(await seenClip(clip, variant), { holdsFirstFrame: clip === PHOTOGRAPHS });
}

/** The seat is found during its segment, which is scored only where there is no other. */
function scored(clip: string, frames: readonly FollowedFrame[]): FollowedFrame[] {
  const after = frames.filter(({ segment }) => segment !== (clip === PHOTOGRAPHS ? "move" : "seat"));
  return after.length > 0 ? after : frames.slice(-3);
}

async function printTargets(): Promise<void> {
  print("Clip", "Error, rms unless it says otherwise", "Limit", ...VARIANTS);
  for (const { clip, label, limit, measure } of TARGETS) {
    const cells: string[] = [];
    for (const variant of VARIANTS) {
      const figure = measure(await follow(clip, variant));
      cells.push(figure <= limit ? figure.toFixed(2) : `${figure.toFixed(2)} MISSED`);
    }
    print(clip, label, `${limit}`, ...cells);
  }
}

async function printEveryClip(): Promise<void> {
  const errors: ErrorName[] = ["depth", "sideways", "height", "yaw", "pitch", "roll"];
  console.log("\nEvery clip after its seat: rms in cm and degrees, as it is / with all three changes");
  print("Clip", ...errors, "no pose, %");
  const rendered: FollowedFrame[] = [];
  for (const clip of clipNames()) {
    const both = [scored(clip, await follow(clip)), scored(clip, await follow(clip, "all"))];
    const cell = (measure: (frames: FollowedFrame[]) => number): string =>
      both.map((frames) => measure(frames).toFixed(1)).join(" / ");
    const cells = errors.map((name, column) =>
      clip === PHOTOGRAPHS && column < 3 ? "" : cell((frames) => rmsError(name, frames)),
    );
    print(clip, ...cells, cell(percentWithoutPose));
    if (clip !== PHOTOGRAPHS) rendered.push(...both.flat());
  }
  print("All rendered frames", ...errors.map((name) => rmsError(name, rendered).toFixed(2)), "");
}

async function compareWithEarlier(clip: string): Promise<ReturnType<typeof besideEarlier>> {
  return besideEarlier(clip, (await seenClip(clip)).info.fps, scored(clip, await follow(clip)));
}

async function printComparison(): Promise<void> {
  console.log(
    "\nThe build in EARFIELD_EARLIER_POSES → this one. Errors are over the frames where both gave a pose",
  );
  print("Clip", "position, cm", "turn, °", "yaw, °", "no pose, %");
  for (const clip of clipNames()) {
    const builds = await compareWithEarlier(clip);
    if (!builds) continue;
    const { now, earlier } = builds;
    const isShared = (_: FollowedFrame, index: number): boolean =>
      !!now[index].given && !!earlier[index].given;
    const cell = (measure: (frames: FollowedFrame[]) => number): string => {
      const [before, after] = [measure(earlier), measure(now)].map((figure) => figure.toFixed(1));
      if (before === "NaN") return "";
      return `${before} → ${after}${Number(after) > Number(before) ? " WORSE" : ""}`;
    };
    const error = (name: ErrorName): string => cell((frames) => rmsError(name, frames.filter(isShared)));
    print(
      clip,
      clip === PHOTOGRAPHS ? "" : error("position"),
      error("turn"),
      error("yaw"),
      cell(percentWithoutPose),
    );
  }
}

async function printSeparation(): Promise<void> {
  console.log(
    "\nSeparation in dB over 0.3–4 kHz: MIT KEMAR with its own exact filters, ±30° at 1.4 m, no room or delay",
  );
  print("Clip", "untracked", "earlier build", "camera", "camera, all three changes", "true poses");
  const rig = pairRig(30, 1.4, "exact");
  for (const clip of ["natural", "glance"]) {
    const frames = scored(clip, await follow(clip));
    const cells: string[] = [];
    for (const poses of [
      frames.map((frame) => ({ ...frame, given: CENTRED_POSE })),
      (await compareWithEarlier(clip))?.earlier,
      frames,
      scored(clip, await follow(clip, "all")),
      frames.map((frame) => ({ ...frame, given: frame.truth })),
    ]) {
      cells.push(poses ? (await allowedSeparationDb(rig, poses)).toFixed(1) : "");
    }
    print(clip, ...cells);
  }
}

if (hasClips) {
  await printTargets();
  await printEveryClip();
  if (process.env.EARFIELD_EARLIER_POSES) await printComparison();
  await printSeparation();
} else {
  console.log("Skipped: the camera's clips are absent. Set EARFIELD_SHARED to their folder.");
}

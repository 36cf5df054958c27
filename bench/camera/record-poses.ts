// Records what a build gives for every clip, for EARFIELD_EARLIER_POSES. Clips that the folder has already are kept.
//   npx tsx bench/camera/record-poses.ts BUILD/dist/tracking.js FOLDER
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { sharedPath } from "../../test-support/shared-data.ts";
import { openClipPlayer } from "./clip-player.ts";
import { PHOTOGRAPHS } from "./earlier-poses.ts";
import { clipNames } from "./seen-clips.ts";

const [entry, folder] = process.argv.slice(2);
if (!folder) throw new Error("Name a build's dist/tracking.js, and a folder for its poses.");
mkdirSync(folder, { recursive: true });
const player = await openClipPlayer(resolve(entry));
for (const clip of clipNames()) {
  const file = join(folder, `${clip}.json`);
  if (existsSync(file)) continue;
  const { fps } = JSON.parse(readFileSync(sharedPath(`data/camera/${clip}.json`), "utf8"));
  // The photographs start with a black frame, in which no seat could be found.
  const skipped = clip === PHOTOGRAPHS ? 1 : 0;
  const rows = await player.play(clip, {
    stride: clip === PHOTOGRAPHS ? 1 : fps >= 30 ? 3 : 2,
    filter: `trim=start_frame=${skipped},setpts=PTS-STARTPTS`,
  });
  writeFileSync(file, JSON.stringify(rows.map((row) => ({ ...row, frame: row.frame + skipped }))));
}
await player.close();

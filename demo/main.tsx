import "./styles.css";
import { render } from "preact";
import { findSoundObstacle } from "./devices/context.ts";
import { followMediaKeys } from "./playback/media-keys.ts";
import { playback } from "./playback/playback.ts";
import { reportProblem, toProblem } from "./problems/problems.ts";
import { isCancellation } from "./problems/solving.ts";
import { followLinks } from "./rig/saving/link.ts";
import { App } from "./shell/App.tsx";
import { Recovery } from "./shell/Recovery.tsx";

/** The last resort, for a failure that nothing else has explained. */
function reportUnexpected(error: unknown): void {
  // Browsers also send notices this way, with no error in them.
  if (error && !isCancellation(error)) reportProblem("unexpected", toProblem(error, "Something went wrong."));
}

addEventListener("error", ({ error }) => reportUnexpected(error));
addEventListener("unhandledrejection", ({ reason }) => reportUnexpected(reason));

const obstacle = findSoundObstacle();
if (obstacle) reportProblem("playback", obstacle);

void playback.ready.then(() => {
  followLinks();
  followMediaKeys();
  const root = document.getElementById("app");
  if (!root) return;
  render(
    <Recovery>
      <App />
    </Recovery>,
    root,
  );
});

import "./styles.css";
import { render } from "preact";
import { findSoundObstacle } from "./audio/context.ts";
import { App } from "./components/App.tsx";
import { Recovery } from "./Recovery.tsx";
import { followLinks } from "./rigs/link.ts";
import { reportProblem, toProblem } from "./state/problems.ts";
import { isCancellation } from "./state/solving.ts";

/** The last resort, for a failure that nothing else has explained. */
function reportUnexpected(error: unknown): void {
  // Browsers also send notices this way, with no error in them.
  if (error && !isCancellation(error)) reportProblem("unexpected", toProblem(error, "Something went wrong."));
}

addEventListener("error", ({ error }) => reportUnexpected(error));
addEventListener("unhandledrejection", ({ reason }) => reportUnexpected(reason));

const obstacle = findSoundObstacle();
if (obstacle) reportProblem("playback", obstacle);
followLinks();

const root = document.getElementById("app");
if (root) {
  render(
    <Recovery>
      <App />
    </Recovery>,
    root,
  );
}

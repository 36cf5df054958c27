import { effect, signal } from "@preact/signals";
import type { Engine } from "earfield/web";
import { SERVER_PLAYER, type ServerRoute } from "../audio/output.ts";
import { Player } from "../audio/player.ts";
import type { Scene } from "../audio/scene.ts";
import { canChooseOutput, outputDeviceId } from "./devices.ts";
import { readFile } from "./files.ts";
import { isBypassed, volumeGain } from "./levels.ts";
import { sourcePositions } from "./placed-source.ts";
import { clearProblem, ProblemError, reportProblem, toProblem } from "./problems.ts";
import { rig } from "./rig.ts";
import { isCancellation } from "./solving.ts";

type RoutableContext = AudioContext & { sinkId: string; setSinkId(id: string): Promise<void> };

/** The engine in use. It is replaced whenever the rig changes; undefined before the first sound or after a fault. */
export const engine = signal<Engine | undefined>(undefined);

/** Set while the sound leaves by the server's player. */
export const serverRoute = signal<ServerRoute | undefined>(undefined);

/** The scene of the sound that was last played. It outlasts the sound, so that stopping rebuilds nothing. */
export const playedScene = signal<Scene | undefined>(undefined);

let player: Player | undefined;

function fail(error: unknown): void {
  engine.value = undefined;
  serverRoute.value = undefined;
  if (!isCancellation(error)) reportProblem("playback", toProblem(error, "The sound had to stop."));
}

/** Call it first from a click or a key press: browsers start no sound without one. */
function getPlayer(): Player {
  if (player) return player;
  if (!window.isSecureContext) {
    throw new ProblemError({
      what: "Browsers process sound only on secure pages.",
      cure: "Open this page over https, or as localhost on the machine that serves it.",
    });
  }
  const created = new Player(new AudioContext(), { readFile, onError: fail });
  created.context.addEventListener("error", () =>
    fail(new ProblemError({ what: "The sound output stopped working.", cure: "Check it, then press Play." })),
  );
  effect(() => created.setVolume(volumeGain.value));
  effect(() => created.setBypass(isBypassed.value));
  effect(() => created.moveSources(sourcePositions.value));
  player = created;
  return created;
}

export async function routeOutput(context: AudioContext): Promise<void> {
  const routable = context as RoutableContext;
  // With the server's player, the default device still gives the context its clock.
  const deviceId = outputDeviceId.peek() === SERVER_PLAYER ? "" : outputDeviceId.peek();
  if (!canChooseOutput || routable.sinkId === deviceId) return;
  await routable.setSinkId(deviceId).catch(() => {
    throw new ProblemError({
      what: "The chosen output is not available.",
      cure: "Plug it in again, or choose another under “Play through”.",
    });
  });
}

/** Brings the output device and the engine into line with the settings. */
export async function preparePlayer(): Promise<Player> {
  const prepared = getPlayer();
  await routeOutput(prepared.context);
  const request = { rig: rig.peek(), outputId: outputDeviceId.peek(), scene: playedScene.peek() };
  const [loaded] = await Promise.all([prepared.load(request), prepared.context.resume()]);
  engine.value = loaded.engine;
  serverRoute.value = loaded.route;
  return prepared;
}

for (const setting of [rig, outputDeviceId, playedScene]) {
  setting.subscribe(() => {
    if (!player) return;
    // A refusal was about the settings as they were.
    if (!engine.peek()) clearProblem("playback");
    preparePlayer().catch(fail);
  });
}

navigator.mediaDevices?.addEventListener("devicechange", () => {
  if (engine.peek()) preparePlayer().catch(fail);
});

import { batch, effect, signal } from "@preact/signals";
import type { Engine } from "earfield/web";
import { SoundOutput } from "../devices/context.ts";
import { outputDeviceId } from "../devices/devices.ts";
import { SERVER_PLAYER, type ServerRoute } from "../devices/output.ts";
import { clearProblem, ProblemError, reportProblem, toProblem } from "../problems/problems.ts";
import { isCancellation } from "../problems/solving.ts";
import { soundingRig } from "../rig/rig.ts";
import { sourcePositions } from "../sound/placing/placed-source.ts";
import type { Placement } from "../sound/placing/placement.ts";
import { readFile } from "../storage/files.ts";
import { EngineHost } from "./engine-host.ts";
import { isBypassed, isMetering, volumeGain } from "./levels.ts";
import { playState } from "./playback-state.ts";

/** As much of an engine as the views use, which one in another process can offer too. */
export type EngineView = Pick<
  Engine,
  "outputs" | "warnings" | "follow" | "getPose" | "readLevels" | "soloOutput"
>;

/** The engine in use. It is replaced whenever the rig changes; undefined before the first sound or after a fault. */
export const engine = signal<EngineView | undefined>(undefined);

/** How many listeners it seats. It lags behind the rig, and its inputs do not tell: they may share a sound. */
export const engineListeners = signal(0);

/** Set while the sound leaves by the server's player. */
export const serverRoute = signal<ServerRoute | undefined>(undefined);

/** The placement of the sound that was last played. It outlasts the sound, so that stopping rebuilds nothing. */
export const playedPlacement = signal<Placement | undefined>(undefined);

let opened: { host: EngineHost; output: SoundOutput } | undefined;

function fail(error: unknown): void {
  engine.value = undefined;
  serverRoute.value = undefined;
  if (!isCancellation(error)) reportProblem("playback", toProblem(error, "The sound had to stop."));
}

/** Call it first from a click or a key press: browsers start no sound without one. */
function openHost(): NonNullable<typeof opened> {
  const output = new SoundOutput((problem) => fail(new ProblemError(problem)));
  const host = new EngineHost(output.context, { readFile, onError: fail });
  effect(() => host.setVolume(volumeGain.value));
  effect(() => host.setBypass(isBypassed.value));
  effect(() => host.moveSources(sourcePositions.value));
  effect(() => {
    isMetering.value = !output.isResting.value;
  });
  effect(() => (playState.value === "starting" || playState.value === "playing" ? output.hold() : undefined));
  return { host, output };
}

/** Undefined before the first sound, and on a remote control. */
export const outputContext = (): AudioContext | undefined => opened?.output.context;

/** For a sound other than the programme. After `prepareEngine`, it keeps the output awake until released. */
export const holdOutput = (): (() => void) => opened?.output.hold() ?? (() => undefined);

/** Wakes the output, and brings it and the engine into line with the settings. Call it before every sound. */
export async function prepareEngine(): Promise<EngineHost> {
  opened ??= openHost();
  return bringIntoLine(opened).finally(holdOutput());
}

async function bringIntoLine({ host, output }: NonNullable<typeof opened>): Promise<EngineHost> {
  // With the server's player, the default device still gives the context its clock.
  await output.route(outputDeviceId.peek() === SERVER_PLAYER ? "" : outputDeviceId.peek());
  const request = {
    rig: soundingRig.peek(),
    outputId: outputDeviceId.peek(),
    placement: playedPlacement.peek(),
  };
  const [loaded] = await Promise.all([host.load(request), output.start()]);
  batch(() => {
    engine.value = loaded.engine;
    engineListeners.value = loaded.rig.listeners.length;
    serverRoute.value = loaded.route;
  });
  return host;
}

for (const setting of [soundingRig, outputDeviceId, playedPlacement]) {
  setting.subscribe(() => {
    if (!opened) return;
    // A refusal was about the settings as they were.
    if (!engine.peek()) clearProblem("playback");
    prepareEngine().catch(fail);
  });
}

navigator.mediaDevices?.addEventListener("devicechange", () => {
  if (opened && engine.peek()) prepareEngine().catch(fail);
});

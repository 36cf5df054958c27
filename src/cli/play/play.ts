import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { openRig } from "../../node/files/open-rig.ts";
import type { SceneOptions } from "../../node/files/open-scene.ts";
import { LiveEngine } from "../../node/live/live-engine.ts";
import { findPlayer } from "../../node/players/find-player.ts";
import { choosePlayer, type SystemPlayer } from "../../node/players/player-commands.ts";
import { serveApp } from "../../node/server/serve-app.ts";
import { isLoopback } from "../../node/server/serve-guards.ts";
import type { SocketRoute } from "../../node/server/serve-sockets.ts";
import { bridgeTrackers } from "../../node/server/serve-trackers.ts";
import { announceDesign } from "../../node/terminal/designing.ts";
import { clearProgress } from "../../node/terminal/progress.ts";
import { reportError, reportLine, reportWarnings } from "../../node/terminal/report.ts";
import type { UdpListener } from "../../node/udp-listener.ts";
import { seatsOf } from "../../rig/rig.ts";
import type { ReceivedPacket } from "../../tracking/protocols/network-protocol.ts";
import { openPoseScript } from "../render/pose-argument.ts";
import type { RenderOptions } from "../render/rig-processor.ts";
import { announceAddresses, DEFAULT_PORT } from "../serve.ts";
import { LiveHeads } from "../stream/stream-trackers.ts";
import { toUdpOptions, type UdpFlags } from "../udp-options.ts";
import { type PlayedFile, withPlayedFile } from "./play-file.ts";
import { addRemoteControl } from "./play-remote.ts";
import type { PlaySession } from "./play-session.ts";
import { changeLogin, playSystem, SYSTEM_PLAYER } from "./play-system.ts";
import type { SystemFlags } from "./system-options.ts";

export interface PlayOptions extends RenderOptions, UdpFlags, SystemFlags {
  loop?: boolean;
  resume?: boolean;
  player?: string;
  port?: number;
  sampleRate?: number;
  /** Milliseconds after the pipe. */
  outputLatency?: number;
}

const placingOf = ({ source, scene, layout, stereo, width }: PlayOptions): SceneOptions => ({
  source,
  scene,
  layout,
  stereo,
  width,
});

/** Designs at the file's rate, as `render` does, unless another is asked for or is the only one that the player takes. */
async function startEngine(
  rig: string,
  file: PlayedFile | undefined,
  options: PlayOptions,
  playerRate?: number,
): Promise<LiveEngine> {
  const fileRate = file?.recording.sampleRate ?? 0;
  const isInRange = fileRate >= LIMITS.minSampleRateHz && fileRate <= LIMITS.maxSampleRateHz;
  const { loaded } = await openRig(
    rig,
    playerRate || (options.sampleRate ?? (isInRange ? fileRate : undefined)),
    options.audition,
  );
  const seats = seatsOf(loaded.rig);
  const soundSeconds = file && !options.loop ? file.recording.frames / fileRate : undefined;
  const poses = await openPoseScript(options, seats, soundSeconds);
  announceDesign(loaded.rig);
  return LiveEngine.start({
    rig: loaded,
    input: file && { kind: "recording", ...file.recording, loop: options.loop },
    placing: file?.placingFor(2 * seats.length) ?? placingOf(options),
    poses,
    playerSeconds: options.outputLatency === undefined ? undefined : options.outputLatency / 1000,
    report: (warning) => reportWarnings([warning]),
  }).finally(clearProgress);
}

/** A player is found by the rig's number of outputs, and may then turn out to need another rate. */
async function startWithPlayer(
  rig: string,
  file: PlayedFile | undefined,
  options: PlayOptions,
): Promise<{ engine: LiveEngine; player: SystemPlayer }> {
  const name = options.player ?? (options.system ? SYSTEM_PLAYER : undefined);
  const named = name === undefined ? undefined : choosePlayer(name);
  const engine = await startEngine(rig, file, options, await named?.findSampleRate?.());
  try {
    const player = named ?? (await findPlayer(engine.status.output.channels));
    const playerRate = named ? undefined : await player.findSampleRate?.();
    if (!playerRate || playerRate === engine.sampleRate) return { engine, player };
    await engine.stop();
    return { engine: await startEngine(rig, file, options, playerRate), player };
  } catch (error) {
    await engine.stop();
    throw error;
  }
}

/** One set of UDP ports serves both the engine's heads and the pages' route. */
async function followTrackers(
  engine: LiveEngine,
  options: PlayOptions,
): Promise<{ heads: LiveHeads; route: SocketRoute; udp: UdpListener }> {
  let overhear: ((received: ReceivedPacket) => void) | undefined;
  const { route, udp } = await bridgeTrackers(toUdpOptions(options), (received) => overhear?.(received));
  const heads = await LiveHeads.listen(seatsOf(engine.rig.rig), options, async (_, receive) => {
    overhear = receive;
    return udp;
  });
  heads.onSample = (listener, sample) => engine.track(listener, sample);
  engine.on("change", () => {
    heads.seats = seatsOf(engine.rig.rig);
  });
  return { heads, route, udp };
}

/** Lets the UDP ports doze while there is neither sound nor a page. Gives the routes to serve. */
function dozeWhileUnwatched(engine: LiveEngine, udp: UdpListener, routes: SocketRoute[]): SocketRoute[] {
  let { isIdle } = engine.status;
  let pages = 0;
  const update = (): void => udp.doze(isIdle && pages === 0);
  update();
  engine.on("idle", (isIdleNow) => {
    isIdle = isIdleNow;
    update();
  });
  return routes.map((route) => ({
    ...route,
    connect(page) {
      pages++;
      update();
      page.on("close", () => {
        pages--;
        update();
      });
      route.connect(page);
    },
  }));
}

/** Resolves on a signal or at the end of the file, and rejects on a fault that nobody is there to put right. */
function untilOver({ engine, holds }: PlaySession, hasFile: boolean, isSystem = false): Promise<void> {
  const isHeld = (): boolean => holds.some((holdsOn) => holdsOn());
  return new Promise((resolve, reject) => {
    const fail = (message: string): void =>
      isHeld() ? reportLine(message) : reject(new EarfieldError(message));
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
    const file = hasFile ? engine.input : undefined;
    engine.on("inputEnded", () => {
      if (engine.input === file && !isHeld()) resolve();
    });
    engine.on("crashed", reject);
    // --system opens both again by itself.
    if (!isSystem) engine.on("inputFailed", fail).on("outputFailed", fail);
  });
}

async function playOpened(rig: string, file: PlayedFile | undefined, options: PlayOptions): Promise<void> {
  const { engine, player } = await startWithPlayer(rig, file, options);
  const cleanUps: PlaySession["cleanUps"] = [];
  try {
    reportWarnings(engine.status.warnings);
    const { heads, route, udp } = await followTrackers(engine, options);
    const session: PlaySession = { engine, heads, holds: [], cleanUps };
    const over = untilOver(session, file !== undefined, options.system);
    // It is awaited below, unless the start fails first.
    over.catch(() => undefined);
    const routes = [route, await addRemoteControl(session, { rig, resume: options.resume, player })];
    const { url } = await serveApp({
      port: options.port ?? DEFAULT_PORT,
      orAnother: options.port === undefined,
      routes: dozeWhileUnwatched(engine, udp, routes),
    });
    if (options.system) await playSystem(session, player, options);
    else await engine.openOutput(player);
    announceAddresses(url, udp);
    if (udp.ports.length > 0 && !isLoopback(udp.host)) reportLine("Anyone on the network can send poses.");
    reportLine(`${options.system ? "" : `Playing through ${player.name}. `}Press Ctrl+C to stop.`);
    await over;
  } finally {
    await engine.stop();
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}

export async function play(rig: string, path: string | undefined, options: PlayOptions): Promise<void> {
  try {
    if (options.startAtLogin !== undefined) await changeLogin(rig, options.startAtLogin, placingOf(options));
    else if (path !== undefined)
      await withPlayedFile(path, placingOf(options), (file) => playOpened(rig, file, options));
    else if (options.loop)
      throw new EarfieldError("--loop has no file to play. Name a sound file after the rig.");
    else await playOpened(rig, undefined, options);
  } catch (error) {
    reportError(error);
    process.exitCode = 1;
  }
  // Open pages and ports would keep the process alive.
  process.stderr.write("", () => process.exit());
}

import { EarfieldError } from "../../errors.ts";
import { openRig } from "../../node/files/open-rig.ts";
import { openScene, type SceneOptions } from "../../node/files/open-scene.ts";
import type { SystemPlayer } from "../../node/players/player-commands.ts";
import { MACOS, WINDOWS } from "../../node/system/cable-devices.ts";
import { CableRoute } from "../../node/system/cable-route.ts";
import { ServerRoute } from "../../node/system/server-route.ts";
import { startAtLogin, startsAtLogin, stopStartingAtLogin } from "../../node/system/start-at-login.ts";
import type { RouteOptions, SystemRoute } from "../../node/system/system-route.ts";
import { reportLine } from "../../node/terminal/report.ts";
import type { PlaySession } from "./play-session.ts";
import type { SystemFlags } from "./system-options.ts";

/** Without `--player`. pacat comes with pactl, and serves PipeWire too. */
export const SYSTEM_PLAYER = process.platform === "darwin" || process.platform === "win32" ? "sox" : "pulse";

const STEREO = ["front-left", "front-right"];
const FIVE = [...STEREO, "front-center", "lfe", "rear-left", "rear-right"];
/** By the number of channels, in the order of `--layout`. The sound server brings each program's channels to these. */
const CHANNEL_MAPS: Record<number, string[] | undefined> = {
  1: ["mono"],
  2: STEREO,
  6: FIVE,
  8: [...FIVE, "side-left", "side-right"],
};

async function channelMapOf(placing: SceneOptions): Promise<string[]> {
  const count = (await openScene(placing))?.channels.length ?? STEREO.length;
  const map = CHANNEL_MAPS[count];
  if (map) return map;
  throw new EarfieldError(
    `--system offers programs mono, stereo, 5.1 or 7.1, and not ${count} channels. Give --layout stereo, 5.1 or 7.1.`,
  );
}

async function setStartAtLogin(on: boolean): Promise<string> {
  if (!on) {
    await stopStartingAtLogin();
    return "earfield will not start at login.";
  }
  const typed = process.argv.slice(1).filter((word) => word !== "--start-at-login" && word !== "--resume");
  const path = await startAtLogin({
    words: [process.execPath, ...typed.toSpliced(typed.indexOf("play") + 1, 0, "--resume")],
    folder: process.cwd(),
  });
  return `earfield will start at each login, through ${path}.`;
}

/** A command that could not start is refused now, and not at the next login. */
export async function changeLogin(rig: string, on: boolean, placing: SceneOptions): Promise<void> {
  if (on) await Promise.all([openRig(rig), channelMapOf(placing)]);
  console.log(await setStartAtLogin(on));
}

function routeFor(options: RouteOptions): SystemRoute {
  if (process.platform === "darwin") return new CableRoute(MACOS, options);
  return process.platform === "win32" ? new CableRoute(WINDOWS, options) : new ServerRoute(options);
}

/** Gives an engine with no input and no output the computer's sound and a device, until the session ends. */
export async function playSystem(
  session: PlaySession,
  player: SystemPlayer,
  { device, alwaysCancel }: SystemFlags,
): Promise<void> {
  const { engine, resetVolume } = session;
  const channelMap = await channelMapOf(engine.placing);
  const route = routeFor({
    engine,
    channelMap,
    player,
    device,
    alwaysCancel,
    resetVolume,
    report: reportLine,
  });
  session.cleanUps.push(() => route.stop());
  await route.start();
  session.system = {
    get status() {
      return route.status;
    },
    get startsAtLogin() {
      return startsAtLogin();
    },
    setStartAtLogin,
    lendDevice: (isLent) => route.lendDevice(isLent),
  };
}

import { readNamedFile } from "../../node/files/named-file.ts";
import { besideRig } from "../../node/files/open-rig.ts";
import type { LiveEngine } from "../../node/live/live-engine.ts";
import type { SystemPlayer } from "../../node/players/player-commands.ts";
import { EngineControl } from "../../node/server/engine/engine-control.ts";
import { KeptSettings } from "../../node/server/engine/kept-settings.ts";
import { packRig } from "../../node/server/engine/packed-rig.ts";
import { engineRoute } from "../../node/server/engine/serve-engine.ts";
import type { SocketRoute } from "../../node/server/serve-sockets.ts";
import { reportLine, reportWarnings } from "../../node/terminal/report.ts";
import type { PlaySession } from "./play-session.ts";

interface RemoteOptions {
  /** The RIG argument. */
  rig: string;
  resume?: boolean;
  /** Absent if the session's `system` looks after the output. */
  player?: SystemPlayer;
}

function describeOutput({ status }: LiveEngine): string {
  const { output, input } = status;
  if (output.state === "failed") return `${output.message} Start the sound again to retry.`;
  if (input.state === "failed") return input.message ?? "Its input has failed.";
  if (output.state !== "playing") return "It is opening its output.";
  return `It plays through ${output.player}.`;
}

async function lendDevice(
  { engine, system }: PlaySession,
  isLent: boolean,
  player?: SystemPlayer,
): Promise<void> {
  if (system) await system.lendDevice(isLent);
  else if (isLent) await engine.closeOutput();
  else if (player) await engine.openOutput(player);
}

/** Gives the route by which the app controls the session. Call it before the output opens. */
export async function addRemoteControl(
  session: PlaySession,
  { rig, resume, player }: RemoteOptions,
): Promise<SocketRoute> {
  const { engine } = session;
  const kept = new KeptSettings(rig);
  const control = new EngineControl({
    engine,
    rig: await packRig(engine.rig.rig, (name) => readNamedFile(besideRig(rig, name))),
    rigName: rig,
    kept,
    lendDevice: (isLent) => lendDevice(session, isLent, player),
    status: () => session.system?.status ?? describeOutput(engine),
    system: () => session.system,
    report: reportLine,
  });
  try {
    const settings = await kept.read();
    if (resume) await control.resume(settings);
    if (resume && settings.rig)
      reportLine(`The rig last set from the app plays in place of ${rig}. It is kept in ${kept.path}.`);
    else if (settings.rig)
      reportLine(`${rig} plays as it is. For the rig last set from the app, add --resume.`);
  } catch (error) {
    // A start at login must still give the computer its sound.
    if (resume) reportWarnings([`${(error as Error).message} ${rig} plays as it is.`]);
  }
  session.resetVolume = () => control.setVolume(1);
  const route = engineRoute(control);
  session.holds.push(route.hasPages);
  return route;
}

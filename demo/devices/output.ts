import type { Rig } from "earfield";
import { connectPlayer, type Engine, findPlayer, type PlayerLink } from "earfield/web";
import { isFromPackage, ProblemError, toProblem } from "../problems/problems.ts";
import { hasSpeakers } from "../rig/kinds.ts";
import { CHOOSE_ANOTHER_OUTPUT } from "./context.ts";

/** Stands among the browser's device ids for the player behind `earfield serve --player`. */
export const SERVER_PLAYER = "server-player";

/** The way out that an engine took, when it is not the browser's own. */
export interface ServerRoute {
  name: string;
  link: PlayerLink;
  /** Why the browser was passed over. Absent when the user chose the player. */
  refusal?: string;
}

const TRY_AUDITION =
  "To hear a simulation of it on two channels, tick “Listen on headphones” under “Output”.";

const START_A_PLAYER = {
  advice:
    "To give the server a player, start it like this, with jack, pipewire, pulse, alsa or sox. " +
    "Then open the address that it prints, and press Play.",
  command: "earfield serve --player jack",
};

/** A link is closed, with no fault, when the next engine needs another number of channels. */
export const faultOf = (route?: ServerRoute): ProblemError | undefined =>
  route?.link.state === "failed"
    ? new ProblemError({ what: "The server's player stopped.", cure: route.link.message })
    : undefined;

/** Connects to the browser's device, or says why that cannot be done without losing channels. */
export function tryBrowser(engine: Engine, context: AudioContext): string | undefined {
  try {
    engine.connect(context.destination);
    return undefined;
  } catch (error) {
    if (isFromPackage(error)) return error.message;
    throw error;
  }
}

/** Connects to the chosen output. Where the browser cannot play the rig, the server's player takes over. */
export async function connectOutput(
  engine: Engine,
  context: AudioContext,
  outputId: string,
  rig: Rig,
): Promise<ServerRoute | undefined> {
  const refusal = outputId === SERVER_PLAYER ? undefined : tryBrowser(engine, context);
  if (outputId !== SERVER_PLAYER && refusal === undefined) return undefined;

  const player = await findPlayer();
  if (!player) {
    const audition = hasSpeakers(rig) && !rig.audition ? ` ${TRY_AUDITION}` : "";
    throw new ProblemError({
      what: refusal
        ? "The browser cannot play this rig."
        : "This page's server has no player, or has stopped.",
      cure: refusal ? refusal + audition : CHOOSE_ANOTHER_OUTPUT,
      offer: START_A_PLAYER,
    });
  }
  try {
    return { name: player.name, link: await connectPlayer(engine), refusal };
  } catch (error) {
    throw new ProblemError(toProblem(error, "The server's player could not start."));
  }
}

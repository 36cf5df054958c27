import { EarfieldError } from "../../errors.ts";
import type { Engine } from "../engine.ts";
import { WorkletEngine } from "../worklet-engine.ts";
import { PLAYER_HEADER, PLAYER_ROUTE, type PlayerInfo, type ServerToPage } from "./player-protocol.ts";
import { type PlayerLink, PlayerSession } from "./player-session.ts";

const FIND_TIMEOUT_MS = 5000;

function routeUrl(serverUrl: string = location.href): string {
  try {
    const url = new URL(PLAYER_ROUTE, new URL(serverUrl, location.href));
    if (/^(http|ws)s?:$/.test(url.protocol)) return url.href.replace(/^http/, "ws");
  } catch {
    // Refused below.
  }
  throw new EarfieldError(
    `"${serverUrl}" is not a server's address. Give the one that "earfield serve" printed, such as http://127.0.0.1:4747/.`,
  );
}

function readGreeting(url: string): Promise<PlayerInfo | undefined> {
  return new Promise((resolve) => {
    const socket = new WebSocket(url);
    const timer = setTimeout(() => socket.close(), FIND_TIMEOUT_MS);
    const finish = (info?: PlayerInfo): void => {
      clearTimeout(timer);
      socket.close();
      resolve(info);
    };
    socket.onclose = () => finish();
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      try {
        const greeting = JSON.parse(data) as ServerToPage;
        if (greeting.type !== "hello") return finish();
        const { name, channels } = greeting;
        finish(channels === undefined ? { name } : { name, channels });
      } catch {
        finish();
      }
    };
  });
}

/**
 * Asks the `earfield serve` at `url` for its player, and resolves to undefined if there is none. It asks this
 * page's own server by default, and never rejects.
 */
export async function findPlayer(url?: string): Promise<PlayerInfo | undefined> {
  try {
    const route = routeUrl(url);
    if (url === undefined) {
      // A refused socket is logged as an error, whereas the page itself exists on any host.
      const signal = AbortSignal.timeout(FIND_TIMEOUT_MS);
      const { headers } = await fetch(location.href, { method: "HEAD", cache: "no-store", signal });
      if (!headers.has(PLAYER_HEADER)) return undefined;
    }
    return await readGreeting(route);
  } catch {
    return undefined;
  }
}

const sessions = new WeakMap<BaseAudioContext, PlayerSession>();

function findSession(context: BaseAudioContext, url: string, channels: number): PlayerSession {
  const last = sessions.get(context);
  if (last && !last.hasEnded && last.url === url && last.format.channels === channels) return last;
  last?.end("closed", "Another engine has taken over the player.");
  const format = { channels, sampleRate: context.sampleRate };
  const session = new PlayerSession(context, url, format, (last?.id ?? 0) + 1);
  sessions.set(context, session);
  return session;
}

/**
 * Sends all of an engine's outputs to the player of `earfield serve --player`. It resolves once the player is
 * running, or rejects with the cause. `url` is this page's own server by default.
 *
 * Engines of one context with the same number of outputs share the player and are summed, so you can replace an
 * engine without a break. The player outlives the last engine by a second. An engine with another number of
 * outputs restarts it.
 *
 * @example
 * ```ts
 * import { connectPlayer, createEngine, findPlayer } from "earfield/web";
 *
 * const context = new AudioContext();
 * const engine = await createEngine(context, "circular-array");
 * if (await findPlayer()) await connectPlayer(engine);
 * else engine.connect(context.destination); // throws rather than mix down
 * ```
 */
export async function connectPlayer(engine: Engine, { url }: { url?: string } = {}): Promise<PlayerLink> {
  const route = routeUrl(url);
  const { session, link } = WorkletEngine.linkToPlayer(engine, (context) =>
    findSession(context, route, engine.outputs),
  );
  await session.started;
  return link;
}

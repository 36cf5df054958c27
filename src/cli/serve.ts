import { type Command, InvalidArgumentError } from "commander";
import { isLoopback } from "../node/server/serve-guards.ts";
import type { UdpListener } from "../node/udp-listener.ts";
import { addUdpOptions, parseHost, parsePort, toUdpOptions, type UdpFlags } from "./udp-options.ts";

export const DEFAULT_PORT = 4747;
export const PORT_HELP = `Listen on this port, or give 0 for any free port. (default: ${DEFAULT_PORT}, or the next free)`;

interface ServeFlags extends UdpFlags {
  port?: number;
  host?: string;
  allowOrigin?: string[];
  player?: string;
}

function parseOrigin(text: string, earlier: string[] = []): string[] {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return [...earlier, new URL(text).origin];
  throw new InvalidArgumentError("Give the start of the page's address, such as http://localhost:5173.");
}

export function announceAddresses(url: string, udp: UdpListener): void {
  const trackers = `\nOpenTrack and OSC trackers can send to ${udp.host}, UDP ${udp.ports.join(", ")}`;
  console.log(`earfield is at ${url}${udp.ports.length > 0 ? trackers : ""}`);
  for (const note of udp.notes) console.error(note);
}

async function serve(flags: ServeFlags): Promise<void> {
  const { port, host, allowOrigin } = flags;
  const [{ serveApp }, { bridgeTrackers }, { choosePlayer }, { playerRoute }] = await Promise.all([
    import("../node/server/serve-app.ts"),
    import("../node/server/serve-trackers.ts"),
    import("../node/players/player-commands.ts"),
    import("../node/server/serve-player.ts"),
  ]);
  const player = flags.player === undefined ? undefined : choosePlayer(flags.player);
  const { route, udp } = await bridgeTrackers(toUdpOptions(flags));
  const { url } = await serveApp({
    port: port ?? DEFAULT_PORT,
    orAnother: port === undefined,
    host,
    routes: player ? [route, playerRoute(player, console.error)] : [route],
    allowedOrigins: allowOrigin,
  }).catch((error: unknown) => {
    udp.close();
    throw error;
  });

  announceAddresses(url, udp);
  if (player) console.error(`Pages can play through ${player.name}.`);
  if (host && !isLoopback(host)) {
    if (player) console.error("Anyone on the network can play sound on this computer.");
    console.error(
      "Anyone on the network can open the app and read the poses. Browsers play it only from localhost or HTTPS.",
    );
  }
  if (udp.ports.length > 0 && !isLoopback(udp.host)) console.error("Anyone on the network can send poses.");
  console.error("Open the http address in a browser. Press Ctrl+C to stop.");
}

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve", { isDefault: true })
    .summary("Serve the app, and listen for head trackers.")
    .description("Serve the app to this computer, and pass it the poses of UDP trackers.")
    .option("--port <number>", PORT_HELP, parsePort)
    .option("--host <address>", "Serve the app on this address. (default: 127.0.0.1)", parseHost)
    .option(
      "--player <player>",
      'Play the page\'s audio through jack, pulse, pipewire, alsa, sox or "COMMAND with {channels} and {rate}".',
    );
  addUdpOptions(command)
    .option(
      "--allow-origin <origin>",
      "Let a page from another server read the poses and use the player. You can repeat this option.",
      parseOrigin,
    )
    .action(serve);
}

import { type Command, InvalidArgumentError, Option } from "commander";
import { LIMITS } from "../limits.ts";
import { reportWarnings } from "../node/terminal/report.ts";
import type { UdpOptions } from "../node/udp-listener.ts";
import { OSC_TURNS, type OscOptions } from "../tracking/protocols/osc.ts";

export interface UdpFlags extends Pick<OscOptions, "oscTurn"> {
  udp?: number[] | false;
  udpHost?: string;
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 65535, or 0 for any free port.");
}

/** Node takes an empty host to mean every network, which an unset shell variable must not ask for. */
export function parseHost(text: string): string {
  if (/^\[?[\w.:%-]+\]?$/.test(text)) return text.replace(/[[\]]/g, "");
  throw new InvalidArgumentError("Give an address of this computer, or 0.0.0.0 for all of them.");
}

function parsePorts(text: string, earlier: UdpFlags["udp"]): number[] {
  const given = [...(earlier || []), ...text.split(",").map((port) => parsePort(port.trim()))];
  const ports = given.filter((port, at) => port === 0 || given.indexOf(port) === at);
  if (ports.length > LIMITS.maxUdpPorts)
    throw new InvalidArgumentError(`Give at most ${LIMITS.maxUdpPorts} ports.`);
  return ports;
}

export function addUdpOptions(command: Command): Command {
  return command
    .option(
      "--udp <ports>",
      "Listen for OpenTrack and OSC on these UDP ports, separated by commas, or give 0 for any free port. (default: 4242,9000,4001,8888)",
      parsePorts,
    )
    .option("--no-udp", "Do not listen for trackers.")
    .option(
      "--udp-host <address>",
      "Listen for trackers on this address. Give 0.0.0.0 to admit a phone. (default: 127.0.0.1)",
      parseHost,
    )
    .addOption(
      new Option(
        "--osc-turn <whose>",
        "Say whose turn an OSC sender gives, if the head turns backwards. (default: scene for /SceneRotator, otherwise head)",
      ).choices(OSC_TURNS),
    );
}

export function toUdpOptions({ udp, udpHost, oscTurn }: UdpFlags): UdpOptions & Pick<OscOptions, "oscTurn"> {
  return {
    ports: udp === false ? [] : udp,
    host: udpHost,
    oscTurn,
    onNote: (text) => reportWarnings([text]),
  };
}

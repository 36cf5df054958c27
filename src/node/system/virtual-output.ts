// The output that other programs play to. All that is needed to undo it is kept in the sound server.
import { setTimeout as pause } from "node:timers/promises";
import { EarfieldError } from "../../errors.ts";
import {
  FULL_VOLUME,
  pactl,
  readRecorders,
  readServer,
  type ServerState,
  type Sink,
} from "./sound-server.ts";

export const VIRTUAL_NAME = "earfield_system";
/** PipeWire runs a group on one clock, and never links a link group to itself. */
export const GROUP = "earfield-system";
const DEVICE_PROPERTY = "earfield.device";
const PATIENCE_MS = 3000;

export type Level = Pick<Sink, "volumes" | "isMuted">;

export const isVirtual = ({ properties }: Sink): boolean => DEVICE_PROPERTY in properties;

/** PipeWire answers a command before it has acted on it. */
async function waitFor<Found>(
  what: string,
  find: (server: ServerState) => Found | undefined,
): Promise<Found> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await pause(20)) {
    const isLastTry = Date.now() > deadline;
    const found = find(await readServer());
    if (found !== undefined) return found;
    if (isLastTry)
      throw new EarfieldError(
        `The sound server did not ${what}. With PipeWire, check that WirePlumber runs.`,
      );
  }
}

export async function setLevel(name: string, { volumes, isMuted }: Level): Promise<void> {
  await pactl("set-sink-volume", name, ...volumes.map(String));
  await pactl("set-sink-mute", name, isMuted ? "1" : "0");
}

export async function createVirtualOutput(
  channelMap: readonly string[],
  sampleRate: number,
  deviceName: string,
): Promise<Sink> {
  const properties = [
    "device.description=earfield",
    `${DEVICE_PROPERTY}=sink:${encodeURIComponent(deviceName).replaceAll("'", "%27")}`,
    // PulseAudio always applies a null sink's volume to its monitor. PipeWire has to be asked.
    "monitor.channel-volumes=true",
    // The last choice for a stream that is looking for a device.
    "priority.session=-1",
    `node.group=${GROUP}`,
    `node.link-group=${GROUP}`,
  ];
  const { isPipeWire } = await readServer();
  await pactl(
    ...["load-module", "module-null-sink", `sink_name=${VIRTUAL_NAME}`, "format=float32le"],
    ...[`rate=${sampleRate}`, `channels=${channelMap.length}`, `channel_map=${channelMap.join(",")}`],
    // What PulseAudio rewrites never reaches the monitor, so each new sound would lose its start.
    ...(isPipeWire ? [] : ["norewinds=1"]),
    `sink_properties="${properties.join(" ")}"`,
  );
  return waitFor("make the virtual output", ({ sinks }) => sinks.find(isVirtual));
}

/** Makes `to` the default, and brings over the programs that play on `from`. */
export async function moveDefault(from: Sink | undefined, to: Sink): Promise<void> {
  await pactl("set-default-sink", to.name);
  const { streams } = await waitFor("change its default", (server) =>
    server.defaultName === to.name ? server : undefined,
  );
  // A stream that is moved to the default goes on following the default. One may have ended, or refuse.
  for (const { index, sinkIndex, isFilter, properties } of streams) {
    if (sinkIndex !== from?.index || isFilter || properties["node.group"] === GROUP) continue;
    await pactl("move-sink-input", String(index), to.name).catch(() => undefined);
  }
}

/** Where there is no microphone, PulseAudio moves a recording of the default output on to the next default. */
export async function bringCaptureBack(): Promise<void> {
  const monitor = `${VIRTUAL_NAME}.monitor`;
  for (const { index, source, properties } of await readRecorders()) {
    if (properties["node.group"] === GROUP && source !== undefined && source !== monitor)
      await pactl("move-source-output", String(index), monitor).catch(() => undefined);
  }
}

/**
 * The volume keys have been turning the virtual output. Before programs play straight to the device, it is turned
 * down by as much, and by `gain` too, so that nothing gets louder. It is never turned up.
 */
export async function handOverLevel(level: Level, device: Sink, gain = 1): Promise<void> {
  const share = (Math.max(...level.volumes) / FULL_VOLUME) * Math.cbrt(gain);
  if (share < 1)
    await pactl(
      "set-sink-volume",
      device.name,
      ...device.volumes.map((each) => String(Math.round(each * share))),
    );
  if (level.isMuted) await pactl("set-sink-mute", device.name, "1");
}

/** Undoes everything, whoever began it. A default that the user has chosen since is kept. Says if there was any. */
export async function removeVirtualOutput(deviceName?: string, gain = 1): Promise<boolean> {
  const { sinks, defaultName } = await readServer();
  const own = sinks.filter(isVirtual);
  for (const sink of own) {
    const first = decodeURIComponent(sink.properties[DEVICE_PROPERTY]?.replace(/^sink:/, "") ?? "");
    const device = sinks.find(({ name }) => name === (deviceName || first));
    try {
      if (device) await handOverLevel(sink, device, gain);
      if (device && defaultName === sink.name) await moveDefault(sink, device);
    } finally {
      await pactl("unload-module", sink.module);
    }
  }
  return own.length > 0;
}

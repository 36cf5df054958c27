import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { Designer } from "../../design/designer.ts";
import { distance, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { type LoadOptions, loadRig } from "../../io/load-rig.ts";
import type { HeadSpec } from "../../rig/head-schema.ts";
import type { Rig, Speaker } from "../../rig/rig.ts";
import { counted } from "../report.ts";
import { inspectHeadphones } from "./inspect-headphones.ts";
import { type Inspection, rounded } from "./inspection.ts";

const coordinates = (position: Vector3): string =>
  `[${position.map((metres) => rounded(metres, 3)).join(", ")}]`;

function describeHead({ model, ...settings }: HeadSpec): string {
  const details = Object.entries(settings).map(([key, value]) => `${key} ${value}`);
  return details.length > 0 ? `${model} (${details.join(", ")})` : model;
}

/** Whatever sets a speaker apart from a bare point on its own channel. */
function speakerDetails(speaker: Speaker, channel: number | undefined): string[] {
  const { position, cabinet, baffle, band, trimDb, delayMs, invert } = speaker;
  return [
    cabinet && `cabinet of radius ${cabinet.radius} m`,
    baffle &&
      `${rounded(baffle.capHalfAngle, 1)}° cap on a baffle of radius ${rounded(distance(position, baffle.centre), 3)} m`,
    band && `${band[0]}–${band[1]} Hz`,
    channel !== undefined && `channel ${channel + 1}`,
    trimDb && `trim ${trimDb} dB`,
    delayMs && `delay ${delayMs} ms`,
    invert && "inverted",
  ].filter((detail) => typeof detail === "string");
}

export async function inspectRig(rig: Rig, options: LoadOptions): Promise<Inspection> {
  if (rig.headphones) return inspectHeadphones(rig, rig.headphones, options);
  return inspectSpeakers(await loadRig(rig, options));
}

function inspectSpeakers(loaded: LoadedRig): Inspection {
  const { rig } = loaded;
  const designer = new Designer(loaded);
  const filters = designer.design();
  const isRerouted = designer.channels.some((channel, driver) => channel !== driver);
  const speakers = rig.speakers.map((speaker, index): [string, string] => {
    const { position } = speaker;
    const { azimuthDeg, elevationDeg, radius } = toSpherical(position);
    const direction = `azimuth ${rounded(azimuthDeg, 1)}°, elevation ${rounded(elevationDeg, 1)}°`;
    const place = `${direction}, ${rounded(radius, 2)} m, at ${coordinates(position)}`;
    const details = speakerDetails(speaker, isRerouted ? designer.channels[index] : undefined);
    return [`Speaker ${index + 1}`, [place, ...details].join(", ")];
  });
  const listeners = rig.listeners.map(({ position, yaw, pitch, roll, head }, index): [string, string] => [
    `Listener ${index + 1}`,
    `at ${coordinates(position)}, yaw ${yaw}°, pitch ${pitch}°, roll ${roll}°, head ${describeHead(head)}`,
  ]);
  const delayMs = (1000 * designer.delayFrames) / designer.sampleRate;
  return {
    kind: "rig",
    facts: [
      ["Name", rig.name ?? ""],
      ["Sample rate", `${designer.sampleRate} Hz`],
      ...speakers,
      ...listeners,
      ["Design", `${rig.design.method}, ${rig.design.profile}`],
      [
        "Filters",
        `${counted(filters.inputs, "input")} × ${counted(filters.outputs, "output")} × ${counted(filters.taps[0].length, "tap")}`,
      ],
      ["Filter delay", `${rounded(delayMs, 2)} ms`],
      ["Boost", `${rounded(designer.boostDb, 1)} dB`],
      ["Headroom", `${rounded(designer.headroomDb, 1)} dB`],
    ],
    warnings: designer.warnings,
  };
}

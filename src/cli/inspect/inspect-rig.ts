import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { distance, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { type LoadOptions, loadRig } from "../../load/load-rig.ts";
import { createDesigner, describeFilters } from "../../node/terminal/designing.ts";
import type { Listener, Rig, Speaker } from "../../rig/rig.ts";
import { channelsOf } from "../../rig/routing.ts";
import type { HeadSpec } from "../../rig/schema/head-schema.ts";
import { inspectHeadphones } from "./inspect-headphones.ts";
import { type Inspection, lengthOf, rounded, wiringDetails } from "./inspection.ts";

const coordinates = (position: Vector3): string =>
  `[${position.map((metres) => rounded(metres, 3)).join(", ")}]`;

const settingsOf = (settings: object): string =>
  Object.entries(settings)
    .map(([key, value]) => `${key} ${value}`)
    .join(", ");

function describeHead({ model, ...settings }: HeadSpec): string {
  const details = settingsOf(settings);
  return details ? `${model} (${details})` : model;
}

/** Whatever sets a speaker apart from a bare point on its own channel. */
function speakerDetails(speaker: Speaker, channel: number | undefined): string[] {
  const { position, cabinet, baffle, band } = speaker;
  return [
    cabinet && `cabinet of radius ${cabinet.radius} m`,
    baffle &&
      `${rounded(baffle.capHalfAngle, 1)}° cap on a baffle of radius ${rounded(distance(position, baffle.centre), 3)} m`,
    band && `${band[0]}–${band[1]} Hz`,
    ...wiringDetails(speaker, channel),
  ].filter((detail) => typeof detail === "string");
}

function describeListener(
  { position, yaw, pitch, roll, head, tuning }: Listener,
  isMeasured: boolean,
): string {
  const place = `at ${coordinates(position)}, yaw ${yaw}°, pitch ${pitch}°, roll ${roll}°, head ${describeHead(head)}`;
  if (!tuning) return place;
  return `${place}, tuning (${settingsOf(tuning)})${isMeasured ? ", which the measurement overrides" : ""}`;
}

function describeResponses({ room }: LoadedRig): string {
  if (!room) return "simulated";
  return `measured: ${room.name}, ${lengthOf(room.responses[0].length, room.sampleRate)} at ${room.sampleRate} Hz`;
}

export async function inspectRig(rig: Rig, options: LoadOptions): Promise<Inspection> {
  if (rig.headphones) return inspectHeadphones(rig, rig.headphones, options);
  const loaded = await loadRig(rig, options);
  const designer = createDesigner(loaded);
  const filters = designer.design();
  // The designer's channels would be those of an audition's headphones.
  const channels = channelsOf(rig.speakers);
  const isRerouted = channels.some((channel, driver) => channel !== driver);
  const speakers = rig.speakers.map((speaker, index): [string, string] => {
    const { position } = speaker;
    const { azimuthDeg, elevationDeg, radius } = toSpherical(position);
    const direction = `azimuth ${rounded(azimuthDeg, 1)}°, elevation ${rounded(elevationDeg, 1)}°`;
    const place = `${direction}, ${rounded(radius, 2)} m, at ${coordinates(position)}`;
    const details = speakerDetails(speaker, isRerouted ? channels[index] : undefined);
    return [`Speaker ${index + 1}`, [place, ...details].join(", ")];
  });
  const listeners = rig.listeners.map((listener, index): [string, string] => [
    `Listener ${index + 1}`,
    describeListener(listener, loaded.room !== undefined),
  ]);
  const { audition } = rig;
  const delayMs = (1000 * designer.delayFrames) / designer.sampleRate;
  return {
    kind: "rig",
    facts: [
      ["Name", rig.name ?? ""],
      ["Sample rate", `${designer.sampleRate} Hz`],
      ...speakers,
      ...listeners,
      ["Responses", rig.speakers.length > 0 ? describeResponses(loaded) : ""],
      ["Read as", loaded.room?.note ?? ""],
      [
        "Audition",
        audition
          ? `on headphones, as listener ${audition.listener + 1} with head ${describeHead(audition.head)}`
          : "",
      ],
      ["Design", `${rig.design.method}, ${rig.design.profile}`],
      ["Filters", describeFilters(filters)],
      ["Filter delay", `${rounded(delayMs, 2)} ms`],
      ["Boost", `${rounded(designer.boostDb, 1)} dB`],
      ["Headroom", `${rounded(designer.headroomDb, 1)} dB`],
    ],
    warnings: designer.warnings,
  };
}

import { EarfieldError } from "../../errors.ts";
import { toSpherical } from "../../geometry/vector.ts";
import { type SofaFile, withSofaFile } from "../../io/sofa/sofa-file.ts";
import { findRoomLayout, RoomAsHeadError } from "../../io/sofa/sofa-layout.ts";
import { readHead, readSampleRate, type SofaHead } from "../../io/sofa.ts";
import type { ByteSource } from "../../io/wav/wav-header.ts";
import { readResponseFile } from "../files/named-file.ts";
import { counted } from "../report.ts";
import { type Inspection, rounded, span } from "./inspection.ts";

/** Wider than any head's radius. */
const MAX_EAR_OFFSET_M = 0.15;

export async function inspectSofa(source: ByteSource, path: string, location: string): Promise<Inspection> {
  return withSofaFile(await readResponseFile(source, path, location), path, (file) => {
    const joined = (...names: string[]): string => names.map(file.attribute).filter(Boolean).join(" ");
    const data = ["Data.IR", "Data.Real", "Data.SOS"].map(file.variable).find(Boolean);
    const inspection: Inspection = {
      kind: "SOFA file",
      facts: [
        ["Convention", joined("SOFAConventions", "SOFAConventionsVersion")],
        ["Subject", joined("DatabaseName", "ListenerShortName")],
        ["Organisation", joined("Organization")],
        ["Licence", joined("License")],
        ["Written by", joined("APIName", "APIVersion")],
        ["Data", data ? `${data.name}, ${data.shape.join(" × ")}` : ""],
      ],
      warnings: [],
    };
    try {
      describeHead(readHead(file, { name: path, path }), inspection);
      inspection.warnings.push(...checkReceivers(file));
    } catch (error) {
      if (!(error instanceof EarfieldError)) throw error;
      if (error instanceof RoomAsHeadError) describeRoom(file, inspection);
      else inspection.fault = error;
    }
    return inspection;
  });
}

function describeRoom(file: SofaFile, inspection: Inspection): void {
  const { measurements, emitters, receivers, length } = findRoomLayout(file);
  const sampleRate = readSampleRate(file);
  inspection.facts.push(
    [
      "Holds",
      `room responses, from ${counted(measurements * emitters, "source")} to ${counted(receivers, "microphone")}`,
    ],
    ["Sample rate", `${sampleRate} Hz`],
    ["Length", `${counted(length, "tap")}, ${rounded((1000 * length) / sampleRate, 1)} ms`],
    ["Use", `as a rig's "measured", not as a head`],
  );
}

function describeHead({ hrirs, warnings }: SofaHead, inspection: Inspection): void {
  const { positions, sampleRate, tapCount, delaysSamples } = hrirs;
  const sources = Array.from({ length: positions.length / 3 }, (_, index) => {
    const [x, y, z] = positions.subarray(3 * index, 3 * index + 3);
    return toSpherical([x, y, z]);
  });
  const elevations = sources.map((source) => source.elevationDeg);
  const places = new Set(
    sources.map((_, index) =>
      Array.from(positions.subarray(3 * index, 3 * index + 3), (metres) => rounded(metres, 4)).join(),
    ),
  );
  const repeats = sources.length - places.size;
  inspection.facts.push(
    [
      "Measurements",
      `${sources.length}${repeats > 0 ? `, with ${counted(repeats, "repeated position")}` : ""}`,
    ],
    ["Sample rate", `${sampleRate} Hz`],
    ["Length", `${counted(tapCount, "tap")}, ${rounded((1000 * tapCount) / sampleRate, 1)} ms`],
    [
      "Azimuth",
      span(
        sources.map((source) => source.azimuthDeg),
        1,
        "°",
      ),
    ],
    ["Elevation", span(elevations, 1, "°")],
    [
      "Distance",
      span(
        sources.map((source) => source.radius),
        2,
        " m",
      ),
    ],
    ["Data.Delay", delaysSamples.some((delay) => delay !== 0) ? span(delaysSamples, 2, " samples") : ""],
  );
  inspection.warnings.push(...warnings);
  if (elevations.every((elevation) => Math.abs(elevation - elevations[0]) < 1)) {
    inspection.warnings.push("Only one elevation was measured, so it suits only speakers at that elevation.");
  }
}

/** Worth knowing when the file goes to another program, although earfield ignores ReceiverPosition. */
function checkReceivers(file: SofaFile): string[] {
  const receivers = file.variable("ReceiverPosition");
  if (receivers?.size !== 6 || receivers.attribute("Type").toLowerCase() === "spherical") return [];
  const [, firstY, , , secondY] = receivers.readFloat64();
  const warnings: string[] = [];
  if (firstY < secondY) {
    warnings.push(
      "ReceiverPosition has the ears swapped, a common slip. The first channel is taken as the left ear.",
    );
  }
  if (Math.abs(firstY) > MAX_EAR_OFFSET_M) {
    warnings.push(
      `ReceiverPosition puts an ear ${rounded(Math.abs(firstY), 2)} m from the head's centre. It is ignored.`,
    );
  }
  return warnings;
}

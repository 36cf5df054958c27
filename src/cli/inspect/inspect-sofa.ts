import { EarfieldError } from "../../errors.ts";
import { toSpherical } from "../../geometry/vector.ts";
import { counted } from "../../io/counted.ts";
import { type SofaFile, withSofaFile } from "../../io/sofa/sofa-file.ts";
import { pointsOf } from "../../io/sofa/sofa-geometry.ts";
import { findPrototypeLayout, findRoomLayout, RoomAsHeadError } from "../../io/sofa/sofa-kinds.ts";
import { MEASUREMENT_FORMAT, type SofaLayout } from "../../io/sofa/sofa-layout.ts";
import { readSampleRate } from "../../io/sofa/sofa-responses.ts";
import { readHead, type SofaHead } from "../../io/sofa.ts";
import type { ByteSource } from "../../io/wav/wav-header.ts";
import { readResponseFile } from "../../node/files/named-file.ts";
import { type Inspection, lengthOf, rounded, span } from "./inspection.ts";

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
      if (error instanceof RoomAsHeadError) describeMeasurement(file, findRoomLayout(file), inspection);
      else if (hasManyMicrophones(file)) describeMeasurement(file, findPrototypeLayout(file), inspection);
      else inspection.fault = error;
    }
    return inspection;
  });
}

/** A plain file with more receivers than a head has is of a headphone prototype, or of several listeners. */
const hasManyMicrophones = (file: SofaFile): boolean =>
  /^GeneralFIR/i.test(file.attribute("SOFAConventions")) && (file.variable("Data.IR")?.shape[1] ?? 0) > 2;

function describeMeasurement(file: SofaFile, layout: SofaLayout, inspection: Inspection): void {
  const { measurements, emitters, receivers, length } = layout;
  const sampleRate = readSampleRate(file);
  const isRoom = receivers === 2;
  inspection.facts.push(
    [
      "Holds",
      `${isRoom ? "room " : ""}responses, from ${counted(measurements * emitters, "source")} to ${counted(receivers, "microphone")}`,
    ],
    ["Sample rate", `${sampleRate} Hz`],
    ["Length", lengthOf(length, sampleRate)],
    // earfield keeps its verdict there.
    ["Comment", file.attribute(MEASUREMENT_FORMAT.attribute) && file.attribute("Comment")],
    ["Use", `as a rig's "measured"${isRoom ? "" : ' or "headphones.measured"'}, not as a head`],
  );
}

function describeHead({ hrirs, warnings, failed }: SofaHead, inspection: Inspection): void {
  const { sampleRate, tapCount, delaysSamples } = hrirs;
  const positions = pointsOf(hrirs.positions);
  const sources = positions.map(toSpherical);
  const elevations = sources.map((source) => source.elevationDeg);
  const places = new Set(positions.map((position) => position.map((metres) => rounded(metres, 4)).join()));
  const repeats = sources.length - places.size;
  inspection.facts.push(
    [
      "Measurements",
      `${sources.length}${repeats > 0 ? `, with ${counted(repeats, "repeated position")}` : ""}`,
    ],
    ["Sample rate", `${sampleRate} Hz`],
    ["Length", lengthOf(tapCount, sampleRate)],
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
  inspection.caveat = failed && `In this head, ${failed}. Keep speakers away from those directions.`;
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

import { liningWarnings } from "../../acoustics/cups/lining.ts";
import { millimetres } from "../../geometry/millimetres.ts";
import { counted } from "../../io/counted.ts";
import { loadMeasuredCup } from "../../load/cups/load-headphones.ts";
import { type LoadOptions, loadingWith } from "../../load/load-options.ts";
import { type Rig, routingOf } from "../../rig/rig.ts";
import { channelsOf } from "../../rig/routing.ts";
import { controlPointsOf, type Headphones } from "../../rig/schema/headphones-schema.ts";
import { type Inspection, rounded, wiringDetails } from "./inspection.ts";

/** Reads the measurement, if the rig names one, but solves nothing. */
export async function inspectHeadphones(
  rig: Rig,
  cup: Headphones,
  options: LoadOptions,
): Promise<Inspection> {
  const { drivers, cupRadius, rimHeight, driverRadius, reflection, controlPoints } = cup;
  const measured = await loadMeasuredCup(cup, loadingWith(options));
  const routing = routingOf(rig);
  const channels = channelsOf(routing);
  const wiring = (output: number): string => wiringDetails(routing[output], channels[output]).join(", ");
  return {
    kind: "rig",
    facts: [
      ["Name", rig.name ?? ""],
      ["Sample rate", `${rig.sampleRate} Hz`],
      [
        "Headphones",
        `${counted(drivers.length, "driver")} a side, each of radius ${millimetres(driverRadius)}`,
      ],
      ["Cup", `radius ${millimetres(cupRadius)}, rim ${millimetres(rimHeight)}, reflection ${reflection}`],
      ...drivers.map(({ polar, angle }, driver): [string, string] => [
        `Driver ${driver + 1}`,
        `polar ${rounded(polar, 2)}°, angle ${rounded(angle, 2)}°; left ${wiring(driver)}; right ${wiring(drivers.length + driver)}`,
      ]),
      [
        "Control points",
        `${controlPointsOf(cup).length} (${typeof controlPoints === "string" ? controlPoints : "listed"})`,
      ],
      [
        "Responses",
        measured
          ? `measured: ${measured.name}, ${counted(measured.responses[0].length, "tap")} at ${measured.sampleRate} Hz`
          : "simulated",
      ],
      ["Design", `${rig.design.method}, ${rig.design.profile}`],
    ],
    warnings: [...(measured?.warnings ?? []), ...liningWarnings(cup, rig.speedOfSound)],
  };
}

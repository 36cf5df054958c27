import { EarfieldError } from "../errors.ts";
import { driversOf, type Rig } from "../rig/rig.ts";
import type { Headphones } from "../rig/schema/headphones-schema.ts";
import type { HeadphoneAcoustics } from "./cups/headphone-acoustics.ts";
import type { HrirSet } from "./heads/hrir-set.ts";
import type { MeasuredRoom } from "./rooms/measured-room.ts";

/** A rig with the files that it names read in. Plain data, so that it can be posted to a worker. */
export interface LoadedRig {
  rig: Rig;
  /** For each listener: the measurements, or null for a modelled head. */
  heads: (HrirSet | null)[];
  /** Present if the rig's speakers were measured. */
  room?: MeasuredRoom;
  /** The rig as it is really played, if it is auditioned: with that head in its seat. */
  playback?: LoadedRig;
  /** Present if the rig has headphones. */
  headphones?: HeadphoneAcoustics;
  warnings: string[];
}

/** For work that only a rig with cups can do. */
export function loadedCupOf({ rig, headphones: acoustics }: LoadedRig): {
  cup: Headphones;
  acoustics: HeadphoneAcoustics;
} {
  const drivers = driversOf(rig);
  if (drivers.kind === "cups" && acoustics) return { cup: drivers.cup, acoustics };
  throw new EarfieldError("This rig has no headphones. Give one such as rise-9.");
}

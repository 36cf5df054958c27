import { EarfieldError } from "../errors.ts";
import { toHeadFrame } from "../geometry/pose.ts";
import { norm } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { dbToGain } from "../math/scalar.ts";
import { parseRig } from "../rig/parse-rig.ts";
import { driversOf, type Rig, type RigInput, routingOf, seatsOf } from "../rig/rig.ts";
import { channelsOf, type Routing } from "../rig/routing.ts";

export interface SweepOptions {
  sampleRate: number;
  /** How many drivers play. With a rig, this is the number of its speakers, or of the drivers in one cup. */
  drivers: number;
  /** Gives each driver its band and routing, and lets the verdict notice swapped ears. */
  rig?: RigInput;
  /** Which cup of the rig's headphones plays. The left by default. */
  cup?: "left" | "right";
  sweepSeconds?: number;
  /** How much of each response is kept. */
  responseSeconds?: number;
  /** The peak of the loudest sweep, relative to full scale. */
  levelDb?: number;
  lowHz?: number;
  highHz?: number;
}

interface SweptDriver {
  /** Its sweep is at full level between these, and fades outside them. */
  lowHz: number;
  highHz: number;
  /** The rig's trim, polarity and delay. They stay in the response, since the filters play through them too. */
  gain: number;
  delaySeconds: number;
  /** 1 if it is clearly on the first listener's left, −1 on the right, and otherwise 0. */
  side: number;
}

/** Plain data, so that it can be stored or sent to a worker. */
export interface SweepPlan {
  version: 1;
  sampleRate: number;
  drivers: number;
  frames: number;
  /** Each driver's output channel, counted from 0. */
  channels: number[];
  sweepSeconds: number;
  responseSeconds: number;
  lowHz: number;
  highHz: number;
  /** A sweep's peak, before its driver's gain. */
  amplitude: number;
  swept: SweptDriver[];
  /** In order of time. The first one's driver is the reference, which plays again to time the recorder's clock. */
  sweeps: { driver: number; startSeconds: number }[];
}

/** How much earlier or later than the reference a driver's sound may arrive. */
export const SPREAD_SECONDS = 0.12;
const LEAD_SECONDS = 0.5;
/** The first gap is longer than the others, so that the pattern fits a recording in one place only. */
const FIRST_GAP_EXTRA_SECONDS = 0.15;
const DRIVERS_BETWEEN_REFERENCES = 8;
/** The sine of 10°: nearer the middle than that, either ear may hear a speaker first. */
const CLEARLY_ASIDE = 0.17;

function checkRange(name: string, value: number, lowest: number, highest: number, unit: string): void {
  if (typeof value === "number" && value >= lowest && value <= highest) return;
  throw new EarfieldError(`${name} is ${value}. Give ${lowest} to ${highest}${unit}.`);
}

/** How many drivers a rig has to measure: its speakers, or those of one cup. */
export function measuredDrivers(rig: Rig): number {
  const drivers = driversOf(rig);
  if (drivers.kind === "speakers") return drivers.speakers.length;
  if (drivers.kind === "cups") return drivers.cup.drivers.length;
  throw new EarfieldError(
    "This rig is for ordinary headphones, so it has nothing to measure. Give one with speakers or a RISE cup.",
  );
}

function wiringOf(rig: Rig | undefined, { drivers, cup }: SweepOptions): Routing[] {
  if (cup && !rig?.headphones)
    throw new EarfieldError("Only a rig with headphones has cups. Leave out the cup.");
  if (!rig) return Array.from({ length: drivers }, (_, driver) => ({ channel: driver + 1 }));
  if (measuredDrivers(rig) !== drivers) {
    throw new EarfieldError(
      `The rig has ${measuredDrivers(rig)} drivers to measure, not ${drivers}. Give that number.`,
    );
  }
  const routing = routingOf({ ...rig, audition: undefined });
  const channels = channelsOf(routing);
  const first = cup === "right" ? drivers : 0;
  return routing
    .map((wiring, at) => ({ ...wiring, channel: channels[at] + 1 }))
    .slice(first, first + drivers);
}

function sideOf(rig: Rig | undefined, driver: number): number {
  if (!rig || rig.headphones) return 0;
  const [place] = toHeadFrame(seatsOf(rig)[0], [rig.speakers[driver].position]);
  return Math.abs(place[1]) > CLEARLY_ASIDE * norm(place) ? Math.sign(place[1]) : 0;
}

/** The driver with most of the range that times a clock well. */
function referenceOf(swept: SweptDriver[]): number {
  const worth = swept.map(({ lowHz, highHz }) => Math.min(highHz, 10_000) / Math.max(lowHz, 500));
  return worth.indexOf(Math.max(...worth));
}

/** Plans the sweeps that measure some drivers. The options and their defaults are those of `earfield sweep`. */
export function planSweeps(options: SweepOptions): SweepPlan {
  const rig = options.rig === undefined ? undefined : parseRig(options.rig);
  const { sampleRate, drivers, levelDb = -12, lowHz = 20 } = options;
  const { sweepSeconds = 2, responseSeconds = rig?.headphones ? 0.1 : 0.4 } = options;
  const topHz = Math.floor(0.45 * sampleRate);
  const { highHz = Math.min(20_000, topHz) } = options;
  checkRange("The sample rate", sampleRate, LIMITS.minSampleRateHz, LIMITS.maxSampleRateHz, " Hz");
  checkRange("The number of drivers", drivers, 1, LIMITS.maxDrivers, "");
  if (!Number.isInteger(drivers) || !Number.isInteger(sampleRate))
    throw new EarfieldError("The sample rate or the number of drivers has a fraction. Give whole numbers.");
  checkRange("The sweep's length", sweepSeconds, 0.25, LIMITS.maxSweepSeconds, " seconds");
  checkRange("The response's length", responseSeconds, 0.05, LIMITS.maxSweptResponseSeconds, " seconds");
  checkRange("The sweep's level", levelDb, -80, 0, " dB");
  checkRange("The sweep's lowest frequency", lowHz, 5, 1000, " Hz");
  checkRange("The sweep's highest frequency", highHz, Math.max(2000, 4 * lowHz), topHz, " Hz");

  const wiring = wiringOf(rig, options);
  const swept = wiring.map(({ trimDb = 0, delayMs = 0, invert }, driver): SweptDriver => {
    const [from, to] = rig?.speakers[driver]?.band ?? [lowHz, highHz];
    if (from >= highHz || to <= lowHz) {
      throw new EarfieldError(
        `Speaker ${driver + 1} plays from ${from} to ${to} Hz, outside the sweep's ${lowHz} to ${highHz} Hz. Widen the sweep.`,
      );
    }
    return {
      lowHz: Math.max(from, lowHz),
      highHz: Math.min(to, highHz),
      gain: (invert ? -1 : 1) * dbToGain(trimDb),
      delaySeconds: delayMs / 1000,
      side: sideOf(rig, driver),
    };
  });

  const reference = referenceOf(swept);
  const others = [...swept.keys()].filter((driver) => driver !== reference);
  const order = [reference, reference];
  do order.push(...others.splice(0, DRIVERS_BETWEEN_REFERENCES), reference);
  while (others.length > 0);
  const periodSeconds = sweepSeconds + responseSeconds + SPREAD_SECONDS;
  const startOf = (turn: number): number =>
    LEAD_SECONDS + turn * periodSeconds + (turn > 0 ? FIRST_GAP_EXTRA_SECONDS : 0);
  return {
    version: 1,
    sampleRate,
    drivers,
    frames: Math.ceil(startOf(order.length) * sampleRate),
    channels: channelsOf(wiring),
    sweepSeconds,
    responseSeconds,
    lowHz,
    highHz,
    amplitude: dbToGain(levelDb) / Math.max(...swept.map(({ gain }) => Math.abs(gain))),
    swept,
    sweeps: order.map((driver, turn) => ({ driver, startSeconds: startOf(turn) })),
  };
}

export interface PoseUnit {
  name: string;
  symbol: string;
  spelling: RegExp;
  /** How many make a second, a metre or a degree. */
  count: number;
}

/** Each list starts with the unit of a heading that states none. */
export const TIME_UNITS: readonly PoseUnit[] = [
  { name: "seconds", symbol: "s", spelling: /^(s|secs?|seconds?)$/, count: 1 },
  { name: "milliseconds", symbol: "ms", spelling: /^(ms|msecs?|millis(ec(ond)?s?)?)$/, count: 1e3 },
  { name: "microseconds", symbol: "us", spelling: /^([uµμ]s(ecs?)?|micros(ec(ond)?s?)?)$/, count: 1e6 },
  { name: "nanoseconds", symbol: "ns", spelling: /^(ns|nsecs?|nanos(ec(ond)?s?)?)$/, count: 1e9 },
];

export const LENGTH_UNITS: readonly PoseUnit[] = [
  { name: "metres", symbol: "m", spelling: /^(m|met(re|er)s?)$/, count: 1 },
  { name: "centimetres", symbol: "cm", spelling: /^(cm|centimet(re|er)s?)$/, count: 100 },
  { name: "millimetres", symbol: "mm", spelling: /^(mm|millimet(re|er)s?)$/, count: 1000 },
];

export const ANGLE_UNITS: readonly PoseUnit[] = [
  { name: "degrees", symbol: "deg", spelling: /^(°|degs?|degrees?)$/, count: 1 },
  { name: "radians", symbol: "rad", spelling: /^(rads?|radians?)$/, count: Math.PI / 180 },
];

/** `column` is an index in `POSE_COLUMNS`. */
export const unitsOfColumn = (column: number): readonly PoseUnit[] =>
  [TIME_UNITS, LENGTH_UNITS, ANGLE_UNITS][Math.ceil(column / 3)];

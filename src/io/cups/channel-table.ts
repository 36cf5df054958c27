import { driverPosition } from "../../rig/cup-geometry.ts";
import { channelsOf } from "../../rig/routing.ts";
import type { Headphones } from "../../rig/schema/headphones-schema.ts";

const HEADER = "channel,side,driver,front_mm,up_mm,outward_mm,polar_deg,angle_deg,diameter_mm";

const rounded = (value: number): number => Number(value.toFixed(2));

/** CSV, with a row for each driver of both cups, in the order of the output channels. */
export function cupChannelTable(cup: Headphones): string {
  const drivers = ["left", "right"].flatMap((side) => cup.drivers.map((place, at) => ({ side, place, at })));
  const channels = channelsOf(drivers.map((_, driver) => cup.routing?.[driver] ?? {}));
  const rows = drivers
    .map((driver, index) => ({ ...driver, channel: channels[index] + 1 }))
    .sort((a, b) => a.channel - b.channel)
    .map(({ channel, side, place, at }) => {
      const millimetres = driverPosition(cup, place).map((metres) => 1000 * metres);
      const figures = [...millimetres, place.polar, place.angle, 2000 * cup.driverRadius];
      return [channel, side, at + 1, ...figures.map(rounded)].join(",");
    });
  return `${[HEADER, ...rows].join("\n")}\n`;
}

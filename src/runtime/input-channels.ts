import { EarfieldError } from "../errors.ts";
import { counted } from "../io/counted.ts";

/** A scene takes one channel for each of its `inputs`. A rig takes that, or mono or stereo for every listener. */
export function checkInputChannels(name: string, channels: number, inputs: number, hasScene: boolean): void {
  if (hasScene && channels !== inputs) {
    throw new EarfieldError(
      `${name} has ${counted(channels, "channel")}, but its sources or layout have ${inputs}. Give one channel for each.`,
    );
  }
  if (channels > 2 && channels !== inputs) {
    throw new EarfieldError(
      `${name} has ${counted(channels, "channel")}, but this rig takes ${inputs}: left and right for each listener. Give it ${inputs} channels, or stereo or mono for all.`,
    );
  }
}

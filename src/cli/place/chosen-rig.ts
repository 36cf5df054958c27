import { isAbsolute, relative } from "node:path";
import type { Placement } from "../../analysis/place/place.ts";
import { besideRig, pathFrom } from "../../node/files/open-rig.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import type { Rig, Speaker } from "../../rig/rig.ts";
import { channelsOf } from "../../rig/routing.ts";
import type { HeadSpec } from "../../rig/schema/head-schema.ts";

/**
 * A speaker has one band, so one that is chosen twice also serves whatever lies between. Trim, delay and polarity
 * belong to the driver, and stay. Channels only count the candidates, and go, unless those were wired and measured.
 */
function chosenSpeakers(rig: Rig, { speakers, bands }: Placement): Speaker[] {
  const channels = rig.measured === undefined ? undefined : channelsOf(rig.speakers);
  return speakers.map((index) => {
    const speaker = { ...rig.speakers[index], channel: channels && channels[index] + 1 };
    if (bands.length === 1) return speaker;
    const served = bands.filter((band) => band.speakers.includes(index));
    const band = [
      Math.min(...served.map(({ lowHz }) => lowHz)),
      Math.max(...served.map(({ highHz }) => highHz)),
    ] as const;
    return { ...speaker, band };
  });
}

/** The text of a rig file that holds only the chosen speakers, with one speaker or listener on each line. */
export function chosenRigText(rig: Rig, placement: Placement, rigPath: string, outputPath: string): string {
  const move = (named: string): string =>
    isAbsolute(named) ? named : pathFrom(outputPath, relative(".", besideRig(rigPath, named)));
  const moveHead = <Owner extends { head: HeadSpec }>(owner: Owner): Owner =>
    owner.head.model === "sofa" ? { ...owner, head: { ...owner.head, file: move(owner.head.file) } } : owner;
  const { listeners, audition, measured } = rig;
  const filesOfSpeaker = (files: string[], index: number): string[] => {
    const each = files.length / rig.speakers.length;
    return files.slice(index * each, (index + 1) * each);
  };
  const chosen = parseRig({
    ...rig,
    speakers: chosenSpeakers(rig, placement),
    listeners: listeners.map(moveHead),
    audition: audition && moveHead(audition),
    // A SOFA file's sources are found by their places, and WAV files by their order.
    measured:
      typeof measured === "string"
        ? move(measured)
        : measured && placement.speakers.flatMap((index) => filesOfSpeaker(measured, index).map(move)),
  });
  const entries = Object.entries(chosen)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      const text = Array.isArray(value)
        ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]`
        : JSON.stringify(value);
      return `  "${key}": ${text}`;
    });
  return `{\n${entries.join(",\n")}\n}\n`;
}

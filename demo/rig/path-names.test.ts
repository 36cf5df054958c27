import { expect, it } from "vitest";
import { inPathOrder } from "./path-names.ts";

const ordered = (names, isRightFirst?) =>
  inPathOrder(
    names.toReversed().map((name) => ({ name })),
    isRightFirst,
  ).map(({ name }) => name);

it.each([
  "LL.txt|LR.txt|RL.txt|RR.txt",
  "4 FL-left.wav|3 FL-right.wav|2 FR-left.wav|1 FR-right.wav",
  "leftEar_leftSpeaker|rightEar_leftSpeaker|leftEar_rightSpeaker|rightEar_rightSpeaker",
  "mic L spk L|mic R spk L|mic L spk R|mic R spk R",
  "take 8|take 9|take 10|take 11",
])("orders %s", (names) => expect(ordered(names.split("|"))).toEqual(names.split("|")));

it("follows a rig whose right speaker comes first", () =>
  expect(ordered(["LL", "LR", "RL", "RR"], true)).toEqual(["RL", "RR", "LL", "LR"]));

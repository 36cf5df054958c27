// The array figures of docs/reference/figures.md: default filters, designed on KEMAR and heard by the KU100.
import { heardByKu100, movedLeft, OFF_CENTRE_DIPOLE, OFF_CENTRE_RING } from "../test-support/array-study.ts";
import { hasSharedData } from "../test-support/shared-data.ts";

if (hasSharedData) {
  console.log("24° off centre, dB over 0.2–2, 2–8 and 8–16 kHz: in the seat, then 2 cm to the left");
  const rigs = {
    "Stereo dipole": { speakers: OFF_CENTRE_DIPOLE },
    "Ring, beams": { speakers: OFF_CENTRE_RING, design: { method: "beams" } },
    "Ring, inverse": { speakers: OFF_CENTRE_RING },
  } as const;
  for (const [name, rig] of Object.entries(rigs)) {
    const scores = [await heardByKu100(rig, movedLeft(0)), await heardByKu100(rig, movedLeft(0.02))];
    console.log(
      `| ${name} | ${scores.map((bands) => bands.map((figure) => figure.toFixed(1)).join(" / ")).join(" | ")} |`,
    );
  }
} else {
  console.log("Skipped: the measured heads are absent. Set EARFIELD_SHARED to their folder.");
}

import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { Designer } from "../../design/designer.ts";
import type { FilterMatrix } from "../../dsp/filter-matrix.ts";
import { counted } from "../../io/counted.ts";
import type { Rig } from "../../rig/rig.ts";
import { announce, clearProgress } from "./progress.ts";
import { reportWarnings } from "./report.ts";

/** Cabinets scatter onto one another, so from this many the solve takes seconds. */
const SLOW_CABINETS = 6;

export function announceDesign({ speakers }: Rig): void {
  const cabinets = speakers.filter(({ cabinet }) => cabinet).length;
  const label = cabinets > 0 ? `Solving the sound around ${counted(cabinets, "cabinet")}` : "Designing";
  announce(label, cabinets >= SLOW_CABINETS);
}

export function createDesigner(loaded: LoadedRig): Designer {
  announceDesign(loaded.rig);
  try {
    return new Designer(loaded);
  } finally {
    clearProgress();
  }
}

/** For filters that go to a file, where nothing later would show that they are not for the drivers. */
export function warnOfAudition({ audition }: Rig): void {
  if (!audition) return;
  reportWarnings([
    'The rig has an "audition", so these filters give two channels for headphones. Remove it for filters that drive the speakers.',
  ]);
}

/** How much later the sound comes out of filters with this bulk delay. */
export const describeDelay = (delayFrames: number, sampleRate: number): string =>
  `${Number(((1000 * delayFrames) / sampleRate).toFixed(1))} ms`;

export const describeFilters = ({ inputs, outputs, taps }: FilterMatrix): string =>
  `${counted(inputs, "input")} × ${counted(outputs, "output")} × ${counted(taps[0].length, "tap")}`;

import { cupSize, driverCount, reflection } from "./chun-cups.ts";
import { oneBody, tube, twoBodies } from "./chun-examples.ts";
import type { Paper } from "./study.ts";

export const chun: Paper = {
  title: "Headphones that reproduce the incident sound",
  introduction: `Chun, "A numerical study of multichannel systems for the presentation of virtual acoustic environments", thesis, University of Southampton, 2004, chapters 5 to 10.

The cups are scored by \`analyzeRig\`, on finished, regularised FIR filters. The thesis scores the exact least-squares solution at the eardrum of a KEMAR pinna. Here **no ear is in the cup**, and the control point nearest the canal stands in for the eardrum. The numbers of drivers are the thesis's, and their angles are earfield's. A single figure is a mean over the three planes, and over frequencies up to 10 kHz.`,
  studies: [tube, oneBody, twoBodies, driverCount, reflection, cupSize],
};

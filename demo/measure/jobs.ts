import { EarfieldError, type Rig } from "earfield";
import {
  analyzeRecording,
  type Measurement,
  measuredSeparation,
  measurementToSofa,
  type SweepPlan,
} from "earfield/measure";
import { levelCurveDb } from "./curves.ts";

interface Recording {
  plan: SweepPlan;
  /** [microphone][frame], at the plan's rate. */
  channels: Float32Array[];
}

function analyse({ plan, channels }: Recording): Measurement {
  const measurement = analyzeRecording(plan, { sampleRate: plan.sampleRate, channels });
  const { grade, problems } = measurement.verdict;
  if (grade === "unusable") throw new EarfieldError(problems.join(" "));
  return measurement;
}

export interface Responses extends Omit<Measurement, "responses"> {
  /** [speaker][ear][frequency] */
  curvesDb: (number | null)[][][];
  sofa: Uint8Array<ArrayBuffer>;
}

/** From one recording: the first two inputs played through the new filters, and the others through the previous. */
export interface Proof extends Pick<Measurement, "verdict"> {
  measured: ReturnType<typeof measuredSeparation>;
  previous: ReturnType<typeof measuredSeparation>;
}

export async function findResponses(request: Recording & { rig: Rig }): Promise<Responses> {
  const measurement = analyse(request);
  const { responses, ...figures } = measurement;
  return {
    ...figures,
    curvesDb: responses.map((ears) => ears.map((response) => levelCurveDb(response, figures.sampleRate))),
    sofa: new Uint8Array(await measurementToSofa(measurement, request.rig)),
  };
}

export function findSeparation(recording: Recording): Proof {
  const measurement = analyse(recording);
  const { responses, verdict } = measurement;
  const [measured, previous] = [responses.slice(0, 2), responses.slice(2)].map((pair) =>
    measuredSeparation({ ...measurement, responses: pair }),
  );
  return { verdict, measured, previous };
}

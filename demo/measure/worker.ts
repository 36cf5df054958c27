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

const analyse = ({ plan, channels }: Recording): Measurement =>
  analyzeRecording(plan, { sampleRate: plan.sampleRate, channels });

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

export interface Jobs {
  responses: { request: Recording & { rig: Rig }; result: Responses };
  separation: { request: Recording; result: Proof };
}

export type JobRequest = { [Job in keyof Jobs]: { job: Job } & Jobs[Job]["request"] }[keyof Jobs];

/** An error crosses as its parts, because cloning would drop its name. */
export type JobReply<Result> = { result: Result } | { error: { name: string; message: string } };

async function work(request: JobRequest): Promise<Responses | Proof> {
  const measurement = analyse(request);
  const { responses, ...figures } = measurement;
  if (figures.verdict.grade === "unusable") throw new EarfieldError(figures.verdict.problems.join(" "));
  if (request.job === "separation") {
    const [measured, previous] = [responses.slice(0, 2), responses.slice(2)].map((pair) =>
      measuredSeparation({ ...measurement, responses: pair }),
    );
    return { verdict: figures.verdict, measured, previous };
  }
  return {
    ...figures,
    curvesDb: responses.map((ears) => ears.map((response) => levelCurveDb(response, figures.sampleRate))),
    sofa: new Uint8Array(await measurementToSofa(measurement, request.rig)),
  };
}

self.onmessage = async ({ data }: MessageEvent<JobRequest>) => {
  try {
    self.postMessage({ result: await work(data) });
  } catch (cause) {
    const { name, message } = cause instanceof Error ? cause : new Error(String(cause));
    self.postMessage({ error: { name, message } });
  }
};

// The script of one solver thread, on any host. It answers each task with its values.
import { type SolverJob, solveAt } from "../../acoustics/cups/solver-job.ts";

export interface SolverTask {
  job: SolverJob;
  bin: number;
}

const port = globalThis as unknown as MessagePort;

port.onmessage = ({ data: { job, bin } }: MessageEvent<SolverTask>) => {
  const values = solveAt(job, bin);
  port.postMessage(values, [values.buffer]);
};

// The script of one solver thread, in Node or in a browser. It answers each task with its values.
import { type SolverJob, solveAt } from "../../acoustics/cups/solver-job.ts";

export interface SolverTask {
  job: SolverJob;
  bin: number;
}

const threads = globalThis.process?.getBuiltinModule?.("worker_threads");
const port = (threads?.parentPort ?? globalThis) as unknown as MessagePort;

port.onmessage = ({ data: { job, bin } }: MessageEvent<SolverTask>) => {
  const values = solveAt(job, bin);
  port.postMessage(values, [values.buffer]);
};

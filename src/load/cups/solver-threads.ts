import { cupMatrixBytes } from "../../acoustics/cups/cup.ts";
import type { SolvedTable, SolverJob } from "../../acoustics/cups/solver-job.ts";
import { SOLVER_WORKER_SOURCE } from "../../generated/solver-thread.ts";
import { clamp } from "../../math/scalar.ts";
import type { Thread } from "../host.ts";
import type { Loading } from "../load-options.ts";
import type { SolverTask } from "./solver-worker.ts";

/** Fewer threads start than there are cores if they would take more than this between them. */
const MEMORY_BUDGET_BYTES = 750 * 2 ** 20;
const THREAD_BYTES = 60 * 2 ** 20;

function threadCount(jobs: readonly SolverJob[], tasks: number, cores: number): number {
  const matrixBytes = jobs.map((job) =>
    "cup" in job ? cupMatrixBytes(job.cup, job.points, Math.max(...job.wavenumbers)) : 0,
  );
  const affordable = Math.floor(MEMORY_BUDGET_BYTES / (THREAD_BYTES + Math.max(...matrixBytes)));
  return clamp(affordable, 1, Math.min(cores, tasks));
}

/** Roughly how long a task takes, for honest progress. The head's elements shrink with the wavelength sooner. */
const effortOf = ({ job, bin }: SolverTask): number =>
  1 + (job.wavenumbers[bin] / ("cup" in job ? 200 : 100)) ** 2;

/** Solves the jobs on every core, a wavenumber at a time. The threads end with it, however it ends. */
export async function solveOnThreads(
  jobs: readonly SolverJob[],
  { host, onProgress, signal }: Loading,
): Promise<SolvedTable[]> {
  signal?.throwIfAborted();
  const tables = jobs.map((): SolvedTable => []);
  // Taken from the end, so that the slowest go first and no core waits long for the last.
  const waiting = jobs
    .flatMap((job) => job.wavenumbers.map((_, bin) => ({ job, bin })))
    .sort((a, b) => effortOf(a) - effortOf(b));
  const totalEffort = waiting.reduce((sum, task) => sum + effortOf(task), 0);
  let effort = 0;
  let unfinished = waiting.length;
  const threads: Thread[] = [];
  const ended = new AbortController();
  try {
    onProgress?.(0);
    signal?.throwIfAborted();
    await new Promise<void>((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(signal.reason), { signal: ended.signal });
      for (const first of waiting.splice(-threadCount(jobs, waiting.length, host.coreCount()))) {
        let task: SolverTask | undefined = first;
        const thread = host.startSolver(
          SOLVER_WORKER_SOURCE,
          (values) => {
            if (!task || ended.signal.aborted) return;
            tables[jobs.indexOf(task.job)][task.bin] = values;
            effort += effortOf(task);
            unfinished--;
            task = waiting.pop();
            if (task) thread.postMessage(task);
            try {
              onProgress?.(unfinished === 0 ? 1 : effort / totalEffort);
            } catch (error) {
              reject(error);
            }
            if (unfinished === 0) resolve();
          },
          reject,
        );
        threads.push(thread);
        thread.postMessage(first);
      }
    });
  } finally {
    ended.abort();
    for (const thread of threads) thread.terminate();
  }
  return tables;
}

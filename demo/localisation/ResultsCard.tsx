import type { JSX } from "preact";
import { attempt } from "../problems/problems.ts";
import { downloadFile } from "../storage/download.ts";
import { Card } from "../ui/Card.tsx";
import { closePresenter, takeUp } from "./progress.ts";
import { answersCsv, scoresCsv, scoresOf } from "./results.ts";
import { isComplete, type Run } from "./run.ts";
import { deleteRun } from "./saved-runs.ts";

const COLUMNS = ["Condition", "Answers (central)", "Quadrant errors", "Local polar error", "Lateral error"];

const figure = (value: number | null, unit: string): string =>
  value === null ? "–" : value.toFixed(1) + unit;

export function ResultsCard({ run }: { run: Run }): JSX.Element {
  const when = new Date(run.startedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const save = (part: string, csv: string): void => {
    downloadFile(
      `localisation-${run.startedAt.slice(0, 19).replaceAll(":", "")}-${part}.csv`,
      csv,
      "text/csv",
    );
  };
  const carryOn = (): void => {
    closePresenter();
    takeUp(run);
  };
  const remove = (): void => {
    if (!confirm(`Delete the run of ${when}, with all its answers?`)) return;
    void attempt("localisation", "The run could not be deleted.", () => deleteRun(run));
  };
  return (
    <Card title={`Results, ${when}`}>
      <p class="hint">
        {run.answers.length} of {run.trials.length} trials, seed {run.seed}. Quadrant and polar errors count
        only the central answers, within 30° of the median plane, which divides left from right.
      </p>
      <div class="scores">
        <table>
          <thead>
            <tr>
              {COLUMNS.map((title) => (
                <th key={title} scope="col">
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {scoresOf(run).map((scores) => (
              <tr key={scores.name}>
                <th scope="row">{scores.name}</th>
                <td>{`${scores.answers} (${scores.centralAnswers})`}</td>
                <td>{figure(scores.quadrantErrorPercent, "%")}</td>
                <td>{figure(scores.localPolarErrorDeg, "°")}</td>
                <td>{figure(scores.lateralErrorDeg, "°")}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="row">
        {!isComplete(run) && (
          <button type="button" onClick={carryOn}>
            Carry on
          </button>
        )}
        <button type="button" onClick={() => save("scores", scoresCsv(run))}>
          Scores as CSV
        </button>
        <button
          type="button"
          disabled={run.answers.length === 0}
          onClick={() => save("answers", answersCsv(run))}
        >
          Answers as CSV
        </button>
        <button type="button" onClick={remove}>
          Delete
        </button>
      </div>
    </Card>
  );
}

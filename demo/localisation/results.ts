import { type LocalisationScores, scoreLocalisation, toInterauralPolar } from "earfield/analysis";
import Papa from "papaparse";
import type { Direction, Run } from "./run.ts";

type Row = Record<string, string | number | null>;

const toHundredths = (value: number | null): number | null =>
  value === null ? null : Math.round(100 * value) / 100;

/** The byte-order mark tells spreadsheets that it is UTF-8. Text that they would run gets a leading `'`. */
const toCsv = (rows: Row[]): string =>
  `\uFEFF${Papa.unparse(rows, { escapeFormulae: /^([\t\r]|\s*[=+\-@])/ })}\r\n`;

export function scoresOf({ conditions, trials, answers }: Run): (LocalisationScores & { name: string })[] {
  const answered = answers.map((answer, at) => ({ ...trials[at], ...answer }));
  return conditions.map(({ name }, at) => ({
    name,
    ...scoreLocalisation(answered.filter(({ condition }) => condition === at)),
  }));
}

export function scoresCsv(run: Run): string {
  return toCsv(
    scoresOf(run).map((scores) => ({
      condition: scores.name,
      answers: scores.answers,
      central_answers: scores.centralAnswers,
      quadrant_error_percent: toHundredths(scores.quadrantErrorPercent),
      local_polar_error_deg: toHundredths(scores.localPolarErrorDeg),
      lateral_error_deg: toHundredths(scores.lateralErrorDeg),
    })),
  );
}

function directionColumns(prefix: string, direction: Direction): Row {
  const angles = Object.entries({ ...direction, ...toInterauralPolar(direction) });
  return Object.fromEntries(
    angles.map(([name, degrees]) => [`${prefix}_${name}_deg`, toHundredths(degrees)]),
  );
}

export function answersCsv({ conditions, trials, answers, seed }: Run): string {
  return toCsv(
    answers.map(({ response, by, levelDb }, at) => ({
      trial: at + 1,
      condition: conditions[trials[at].condition].name,
      ...directionColumns("target", trials[at].target),
      ...directionColumns("response", response),
      answered_by: by,
      level_db: levelDb,
      rove_db: trials[at].roveDb,
      seed,
    })),
  );
}

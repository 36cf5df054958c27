import { useSignal } from "@preact/signals";
import { linePlot } from "earfield/analysis";
import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import { downloadFile } from "../storage/download.ts";
import { bind } from "../ui/bind.ts";
import { Plot } from "../ui/Plot.tsx";
import { Select } from "../ui/Select.tsx";
import { Action, formatDb, StepButton } from "./controls.tsx";
import { CURVE_FREQUENCIES_HZ } from "./curves.ts";
import { adopt, proof, prove, type Result, studio } from "./flow.ts";
import type { Proof } from "./jobs.ts";
import { inUse } from "./kept.ts";

/** With more speakers than this, one is drawn at a time. */
const SPEAKERS_DRAWN = 2;
const PLOT_SPAN_DB = 50;

function drawResponses(curvesDb: Result["curvesDb"], shown: number[], width: number): string {
  const topDb = 5 * Math.ceil(Math.max(-100, ...curvesDb.flat(2).filter((level) => level !== null)) / 5);
  return linePlot({
    title: "What reached your ears",
    width,
    x: { label: "Frequency (Hz)", scale: "log" },
    y: { label: "Level (dB)", range: [topDb - PLOT_SPAN_DB, topDb] },
    series: shown.flatMap((speaker, colour) =>
      curvesDb[speaker].map((y, ear) => ({
        label: `Speaker ${speaker + 1}, ${ear === 0 ? "left" : "right"} ear`,
        x: CURVE_FREQUENCIES_HZ,
        y,
        colour,
        style: ear === 0 ? ("line" as const) : ("dashed" as const),
      })),
    ),
  });
}

function ResponsePlot({ curvesDb }: Pick<Result, "curvesDb">): JSX.Element {
  const chosen = useSignal("0");
  const only = curvesDb.length > SPEAKERS_DRAWN ? chosen.value : undefined;
  const draw = useCallback(
    (width: number) => drawResponses(curvesDb, only ? [Number(only)] : [...curvesDb.keys()], width),
    [curvesDb, only],
  );
  return (
    <>
      {only && (
        <Select
          label="Show"
          options={curvesDb.map((_, speaker) => ({
            value: String(speaker),
            title: `Speaker ${speaker + 1}`,
          }))}
          {...bind(chosen)}
        />
      )}
      <Plot draw={draw} />
    </>
  );
}

function OtherActions({ result }: { result: Result }): JSX.Element {
  return (
    <>
      <button type="button" onClick={() => downloadFile(result.fileName, result.sofa)}>
        Download as SOFA
      </button>
      <StepButton to={studio.value ? "sweeps" : "microphones"}>Measure again</StepButton>
    </>
  );
}

export function ResultStep({ result }: { result: Result }): JSX.Element {
  const { grade, signalToNoiseDb, peakDb, problems } = result.verdict;
  return (
    <>
      <p class="measure-verdict" role="status" data-good={grade === "good"}>
        <strong>{grade === "good" ? "A good measurement." : "Usable, but it could be better."}</strong>{" "}
        {problems.join(" ")}
      </p>
      <ResponsePlot curvesDb={result.curvesDb} />
      <p class="hint">
        The sweeps were {formatDb(signalToNoiseDb)} above the noise, with a peak of {formatDb(peakDb)}. The
        sound came back after {Math.round(1000 * result.latencySeconds)}&nbsp;ms, and the clocks differed by{" "}
        {Math.abs(result.driftPpm).toFixed(1)}&nbsp;ppm.
      </p>
      <Action title="Use it" onStart={() => adopt(result)}>
        <OtherActions result={result} />
      </Action>
    </>
  );
}

function Comparison({ previous, measured, verdict }: Proof): JSX.Element {
  const total = (bands: Proof["measured"]): number => bands.reduce((sum, band) => sum + band.separationDb, 0);
  return (
    <>
      <table class="measure-proof">
        <caption class="label">Separation, measured at your own ears</caption>
        <thead>
          <tr>
            <th scope="col">Band</th>
            <th scope="col">Previous filters</th>
            <th scope="col">New filters</th>
          </tr>
        </thead>
        <tbody>
          {measured.map(({ lowHz, highHz, separationDb }, band) => (
            <tr key={`${lowHz} ${highHz}`}>
              <th scope="row">
                {lowHz / 1000}–{highHz / 1000}&nbsp;kHz
              </th>
              <td>{previous[band].separationDb.toFixed(1)}&nbsp;dB</td>
              <td>{separationDb.toFixed(1)}&nbsp;dB</td>
            </tr>
          ))}
        </tbody>
      </table>
      {total(measured) <= total(previous) && (
        <p class="measure-verdict">
          <strong>The new filters do no better.</strong> You may have moved since the sweeps. Measure again.
        </p>
      )}
      {verdict.problems.length > 0 && <p class="measure-verdict">{verdict.problems.join(" ")}</p>}
      <p class="hint">The room's echoes and its noise both lower these figures. Higher is better.</p>
    </>
  );
}

export function ProofStep({ result }: { result: Result }): JSX.Element {
  const { used } = result;
  if (!used || inUse.value !== used.kept) return <ResultStep result={result} />;
  return (
    <>
      <p>
        The filters now come from your measurement. Keep the microphones in and sit as you were. Sweeps will
        play through the new filters and the previous ones, to show how much louder each sound is at the ear
        that it is meant for.
      </p>
      <div aria-live="polite" class={proof.value ? "measure-fields" : "visually-hidden"}>
        {proof.value && <Comparison {...proof.value} />}
      </div>
      <Action title="Measure the separation" isMain={!proof.value} onStart={() => prove(used.previous)}>
        <OtherActions result={result} />
      </Action>
    </>
  );
}

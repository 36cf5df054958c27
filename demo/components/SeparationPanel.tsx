import "./SeparationPanel.css";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { analysis, isAnalysing } from "../state/analysis.ts";
import { Card } from "./Card.tsx";
import { type Curve, FrequencyPlot } from "./FrequencyPlot.tsx";

export function SeparationPanel(): JSX.Element {
  const result = analysis.value;
  const curves = useMemo<Curve[]>(
    () => [
      { label: "Effect on", valuesDb: result?.separationDb ?? [], colour: "--accent" },
      { label: "Plain stereo", valuesDb: result?.plainSeparationDb ?? [], colour: "--muted", isDashed: true },
    ],
    [result],
  );
  return (
    <Card title="Separation between your ears" isBusy={isAnalysing.value}>
      <p class="hint">How much louder a sound is at the ear that it is meant for. Higher is better.</p>
      {result ? (
        <figure class="separation">
          <FrequencyPlot
            label="Separation against frequency"
            frequenciesHz={result.frequenciesHz}
            curves={curves}
          />
          <dl>
            {result.bands.map((band) => (
              <div key={band.lowHz}>
                <dt class="label">
                  {band.lowHz / 1000}–{band.highHz / 1000} kHz
                </dt>
                <dd>
                  <strong>{Math.round(band.separationDb)} dB</strong>{" "}
                  <span class="hint">plain {Math.round(band.plainSeparationDb)} dB</span>
                </dd>
              </div>
            ))}
          </dl>
          <figcaption class="hint">
            Simulated, with no room. Listening head: {result.listeningHead}. Filters designed for:{" "}
            {result.designHead}.
            {result.listeningHead === result.designHead
              ? " These are the same head, held perfectly still, so expect much less in a real seat."
              : " Your own head and room will differ."}
          </figcaption>
        </figure>
      ) : (
        <p>{isAnalysing.value ? "Working it out…" : "There is no result for this set-up."}</p>
      )}
    </Card>
  );
}

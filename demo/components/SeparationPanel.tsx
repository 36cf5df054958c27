import "./SeparationPanel.css";
import type { JSX } from "preact";
import { isAnalysing, sections, speakerAnalysis } from "../state/analysis.ts";
import { Card } from "./Card.tsx";
import { Plot } from "./Plot.tsx";

export function SeparationPanel(): JSX.Element {
  const result = speakerAnalysis.value;
  const plot = sections.value.find(({ id }) => id === "separation")?.plots?.[0];
  return (
    <Card title="Separation between your ears" isBusy={isAnalysing.value}>
      <p class="hint">How much louder a sound is at the ear that it is meant for. Higher is better.</p>
      {result && plot ? (
        <figure class="separation">
          <Plot draw={plot} />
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
            Simulated, {result.isRoomMeasured ? "in the measured room" : "with no room"}. Listening head:{" "}
            {result.listeningHead}. Filters designed for: {result.designHead}.
            {result.isDesignHead
              ? " These are the same head, held perfectly still, so expect much less in a real seat."
              : " Your own head and room will differ."}{" "}
            The shade on the plan is the sweet spot: where a head keeps {result.sweetSpot.thresholdDb} dB
            without tracking.
          </figcaption>
        </figure>
      ) : (
        <p>{isAnalysing.value ? "Working it out…" : "There is no result for this set-up."}</p>
      )}
    </Card>
  );
}

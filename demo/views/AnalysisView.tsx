import "./AnalysisView.css";
import { htmlReport } from "earfield/analysis";
import type { JSX } from "preact";
import { Card } from "../components/Card.tsx";
import { HeadPanel } from "../components/HeadPanel.tsx";
import { ReportCard } from "../components/ReportCard.tsx";
import { Select } from "../components/Select.tsx";
import { SpeakersPanel } from "../components/SpeakersPanel.tsx";
import { analysis, audience, audiences, chosenAudience, isAnalysing, sections } from "../state/analysis.ts";
import { headphones, isBinaural } from "../state/rig.ts";

const DOWNLOAD_MS = 60_000;

function saveReport(): void {
  const html = htmlReport(`Analysis of ${analysis.value?.name ?? "my set-up"}`, sections.value);
  const href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  Object.assign(document.createElement("a"), { href, download: "earfield-analysis.html" }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

export function AnalysisView(): JSX.Element {
  if (isBinaural.value) {
    return (
      <div class="analysis">
        <div class="analysis-settings">
          <SpeakersPanel />
        </div>
        <Card title="Analysis">
          <p>There is nothing to analyse: on ordinary headphones, each ear hears only its own channel.</p>
        </Card>
      </div>
    );
  }
  return (
    <div class="analysis">
      <div class="analysis-settings">
        <Card title="Analysis">
          {!headphones.value && (
            <Select
              label="Who listens"
              options={audiences.value}
              value={audience.value.value}
              onChange={(value) => {
                chosenAudience.value = value;
              }}
            />
          )}
          <button type="button" disabled={isAnalysing.value || !analysis.value} onClick={saveReport}>
            Save the report
          </button>
        </Card>
        <SpeakersPanel />
        {!headphones.value && <HeadPanel />}
      </div>
      <div>
        {sections.value.map((section) => (
          <ReportCard key={section.id} section={section} />
        ))}
        {!analysis.value && (
          <p>{isAnalysing.value ? "Working it out…" : "There is no result for this set-up."}</p>
        )}
      </div>
    </div>
  );
}

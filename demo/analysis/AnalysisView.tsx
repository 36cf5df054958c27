import { htmlReport } from "earfield/analysis";
import type { JSX } from "preact";
import { HeadSettings } from "../rig/HeadSettings.tsx";
import { hasSpeakers, isBinaural } from "../rig/kinds.ts";
import { cup, rig } from "../rig/rig.ts";
import { SetUpFields } from "../rig/SetUpFields.tsx";
import { downloadFile } from "../storage/download.ts";
import { Card } from "../ui/Card.tsx";
import { Select } from "../ui/Select.tsx";
import { analysis, audience, audiences, chosenAudience, isAnalysing, sections } from "./analysis.ts";
import { ReportCard } from "./ReportCard.tsx";

function saveReport(): void {
  const html = htmlReport(`Analysis of ${analysis.value?.name ?? "my set-up"}`, sections.value);
  downloadFile("earfield-analysis.html", html, "text/html");
}

function Controls(): JSX.Element {
  if (isBinaural(rig.value)) {
    return <p>There is nothing to analyse: on ordinary headphones, each ear hears only its own channel.</p>;
  }
  return (
    <>
      {!cup.value && (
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
    </>
  );
}

export function AnalysisView(): JSX.Element {
  return (
    <div class="analysis">
      <Card title="Analysis">
        <Controls />
      </Card>
      <div class="analysis-report">
        {sections.value.map((section) => (
          <ReportCard key={section.id} section={section} />
        ))}
        {!analysis.value && (
          <p class="placeholder">
            {isAnalysing.value && !isBinaural(rig.value)
              ? "Working it out…"
              : "There is no result for this set-up."}
          </p>
        )}
      </div>
      <div>
        <Card title="Your set-up">
          <SetUpFields />
        </Card>
        {hasSpeakers(rig.value) && (
          <Card title="Head and filters">
            <HeadSettings />
          </Card>
        )}
      </div>
    </div>
  );
}

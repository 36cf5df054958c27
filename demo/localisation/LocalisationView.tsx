import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { activeRun, closePresenter } from "./progress.ts";
import { ResultsCard } from "./ResultsCard.tsx";
import { SetupCard } from "./SetupCard.tsx";
import { runs, unreadableRuns } from "./saved-runs.ts";
import { TrialCard } from "./TrialCard.tsx";

export function LocalisationView(): JSX.Element {
  useEffect(() => closePresenter, []);
  if (activeRun.value) {
    return (
      <div class="localisation is-running">
        <TrialCard run={activeRun.value} />
      </div>
    );
  }
  return (
    <div class="localisation">
      <SetupCard />
      <div class="runs">
        {unreadableRuns.value > 0 && (
          <p class="fault" role="status">
            Saved runs that are damaged or come from a newer earfield: {unreadableRuns.value}. They are left
            as they are.
          </p>
        )}
        {runs.value.length === 0 && (
          <p class="placeholder">Results will appear here, and stay in this browser.</p>
        )}
        {runs.value.map((run) => (
          <ResultsCard key={run.startedAt} run={run} />
        ))}
      </div>
    </div>
  );
}

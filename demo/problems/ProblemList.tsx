import type { JSX } from "preact";
import { clearProblem, problems } from "./problems.ts";
import { SolvingProgress } from "./SolvingProgress.tsx";

export function ProblemList(): JSX.Element {
  // One cause can fail several topics in the same words.
  const all = [...problems.value];
  const distinct = all.filter(
    ([, { cure }], index) => all.findIndex(([, other]) => other.cure === cure) === index,
  );
  const dismiss = (cure: string): void => {
    for (const [topic, problem] of all) if (problem.cure === cure) clearProblem(topic);
  };
  return (
    <div class="problems">
      <SolvingProgress />
      {distinct.map(([topic, { what, cure, offer }]) => (
        <div key={topic} class="problem" role="alert">
          <p>
            <strong>{what}</strong> {cure}
            {offer && (
              <span class="problem-offer">
                {offer.advice} <code>{offer.command}</code>
              </span>
            )}
          </p>
          <button type="button" onClick={() => dismiss(cure)}>
            Dismiss
          </button>
        </div>
      ))}
    </div>
  );
}

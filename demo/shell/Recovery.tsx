import { parseRig } from "earfield";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useErrorBoundary } from "preact/hooks";
import { stop } from "../playback/playback.ts";
import { toProblem } from "../problems/problems.ts";
import { replaceRig } from "../rig/rig.ts";
import { saveRigFile } from "../rig/saving/rig-file.ts";
import { Card } from "../ui/Card.tsx";

function Fault({ error, retry }: { error: unknown; retry: () => void }): JSX.Element {
  const { what, cure } = toProblem(error, "This view could not be shown.");
  useEffect(() => {
    // The Stop button has gone with the view.
    stop();
    addEventListener("hashchange", retry);
    return () => removeEventListener("hashchange", retry);
  }, [retry]);
  const leave = (): void => {
    location.hash = "";
    retry();
  };
  const startAfresh = (): void => {
    replaceRig(parseRig("desktop"));
    leave();
  };
  return (
    <main class="app">
      <header>
        <h1>earfield</h1>
      </header>
      <Card title="Something went wrong">
        <p role="alert">
          <strong>{what}</strong> {cure}
        </p>
        <p class="hint">Your settings are safe. If you start afresh, your set-up is kept among your rigs.</p>
        <div class="row">
          <button type="button" onClick={retry}>
            Try again
          </button>
          <button type="button" onClick={leave}>
            Go to Listen
          </button>
          <button type="button" onClick={saveRigFile}>
            Save the rig as a file
          </button>
          <button type="button" onClick={startAfresh}>
            Start afresh
          </button>
        </div>
      </Card>
    </main>
  );
}

/** Stands in for a view that throws, which would otherwise leave the page blank or frozen. */
export function Recovery({ children }: { children: ComponentChildren }): ComponentChildren {
  const [error, retry] = useErrorBoundary((thrown) => console.error(thrown));
  return error ? <Fault error={error} retry={retry} /> : children;
}

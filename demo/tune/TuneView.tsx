import type { Rig } from "earfield";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { OutputSelect } from "../devices/OutputSelect.tsx";
import { Volume } from "../playback/Transport.tsx";
import { hasSpeakers } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { Card } from "../ui/Card.tsx";
import { Select } from "../ui/Select.tsx";
import { CompareCard } from "./CompareCard.tsx";
import {
  chooseListener,
  draft,
  hasJustSaved,
  listener,
  playWhileShown,
  question,
  search,
  start,
} from "./progress.ts";
import { QuestionCard } from "./QuestionCard.tsx";
import { STEP_COUNT } from "./search.ts";
import { ValuesCard } from "./ValuesCard.tsx";

function whyNotTuned(tuned: Rig): string | undefined {
  const { speakers, measured, audition } = tuned;
  if (!hasSpeakers(tuned)) return "Headphones need no tuning: no sound has to be cancelled at the other ear.";
  if (measured)
    return "This rig needs no tuning: it was measured at your ears, which already fits it to you.";
  if (audition) {
    return "A simulation on headphones needs no tuning, because its listener is simulated too. To tune the real speakers, untick “Listen on headphones” under “Output” in the Listen view.";
  }
  return speakers.length === 1
    ? "One speaker cannot cancel its own sound. Tuning needs at least two."
    : undefined;
}

function StartCard(): JSX.Element {
  const { listeners } = rig.value;
  return (
    <Card title="Tune by ear">
      <p>
        The filters are made for a model head, exactly in its seat. You can fit them to your own head in about
        two minutes, with no microphone.
      </p>
      <p>
        Sit as you usually do, in a quiet room. You will hear {STEP_COUNT} pairs of noises meant for one ear.
        Choose the one that is quieter at the other ear. A few wrong answers do little harm, and nothing
        changes until you save.
      </p>
      {listeners.length > 1 && (
        <Select
          label="Listener"
          options={listeners.map((_, at) => ({ value: String(at), title: `Listener ${at + 1}` }))}
          value={String(listener.value)}
          onChange={(value) => chooseListener(Number(value))}
        />
      )}
      <button type="button" class="main-action" onClick={start}>
        Start tuning
      </button>
      <p class="hint" role="status">
        {hasJustSaved.value
          ? "The tuning is saved in the rig."
          : "If you use a head tracker, start it first, in the Listen view."}
      </p>
    </Card>
  );
}

function MainCard(): JSX.Element {
  if (search.value && question.value)
    return <QuestionCard search={search.value} quietEar={question.value.quietEar} />;
  return draft.value ? <CompareCard draft={draft.value} /> : <StartCard />;
}

export function TuneView(): JSX.Element {
  useEffect(playWhileShown, []);
  const reason = whyNotTuned(rig.value);
  if (reason) {
    return (
      <Card title="Tune by ear">
        <p>{reason}</p>
      </Card>
    );
  }
  return (
    <div class="tune">
      <MainCard />
      <div class="tune-side">
        {!question.value && <ValuesCard />}
        <Card title="While you listen">
          <Volume />
          <OutputSelect />
        </Card>
      </div>
    </div>
  );
}

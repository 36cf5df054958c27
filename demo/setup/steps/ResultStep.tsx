import { useSignal } from "@preact/signals";
import { parseRig, type Rig } from "earfield";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { runJob } from "../../jobs/client.ts";
import { Action } from "../../measure/controls.tsx";
import { engine } from "../../playback/engine.ts";
import { checkEar, checkedEar } from "../../playback/playback.ts";
import { EffectSwitch, PlayButton } from "../../playback/Transport.tsx";
import { attempt } from "../../problems/problems.ts";
import { rig } from "../../rig/rig.ts";
import { fingerprint } from "../../rig/rig-text.ts";
import { readRigFiles } from "../../storage/files.ts";
import { headTracking } from "../../tracking/tracking.ts";
import { Checkbox } from "../../ui/Checkbox.tsx";
import { atEarsDb } from "../at-ears.ts";
import { playCheckForPhone } from "../phone.ts";
import { EARS, isBetter, type Outcome } from "../progress.ts";
import type { Weighed } from "../recording/jobs.ts";
import { adoptFresh, checkAgain, restorePrevious, withFresh } from "../sitting.ts";
import { forgetTakes, goTo, progress } from "../state.ts";
import { RecordingButton } from "./EarStep.tsx";
import { SetbackNote } from "./parts.tsx";

/** The scale is never shorter, so that a small effect looks small. */
const MIN_SCALE_DB = 15;

type Row = [title: string, bandsDb: readonly number[]];
type Delays = { full?: Weighed; low?: Weighed };

const decibels = (value: number): string => `${value.toFixed(1)}\u00a0dB`.replace("-", "−");
const withLowDelay = (source: Rig, isLow: boolean): Rig =>
  parseRig({ ...source, design: { ...source.design, lowDelay: isLow || undefined } });

/** Both choices of delay, worked out in the background with the one in use first. */
function useDelays(fresh: Rig): Delays {
  const delays = useSignal<Delays>({});
  useEffect(() => {
    const outdated = new AbortController();
    delays.value = {};
    void attempt("analysis", "The filters' delay could not be worked out.", async () => {
      const options = { files: await readRigFiles(fresh), signal: outdated.signal };
      for (const isLow of fresh.design.lowDelay ? [true, false] : [false, true]) {
        const weighed = await runJob("weighFilters", withLowDelay(fresh, isLow), options);
        delays.value = { ...delays.value, [isLow ? "low" : "full"]: weighed };
      }
    });
    return () => outdated.abort();
  }, [fingerprint(withLowDelay(fresh, false))]);
  return delays.value;
}

/** The last row is the one that matters. */
function Figures({ caption, rows }: { caption: string; rows: Row[] }): JSX.Element {
  const scaleDb = Math.max(MIN_SCALE_DB, ...rows.map(([, [lowDb]]) => lowDb));
  return (
    <table class="setup-figures">
      <caption class="label">{caption}</caption>
      <thead>
        <tr>
          <td />
          <th scope="col">0.3–2&nbsp;kHz</th>
          <th scope="col">2–4&nbsp;kHz</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(([title, [lowDb, highDb]]) => (
          <tr key={title}>
            <th scope="row">
              {title}
              <span class="effect-track">
                <span style={{ width: `${(100 * Math.max(0, lowDb)) / scaleDb}%` }} />
              </span>
            </th>
            <td>{decibels(lowDb)}</td>
            <td>{decibels(highDb)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function DelayChoice({ full, low }: Delays): JSX.Element {
  const isLow = rig.value.design.lowDelay === true;
  const chosen = isLow ? low : full;
  const lossDb = full && low ? full.separationDb[0] - low.separationDb[0] : 0;
  return (
    <section class="setup-part">
      <h3>Delay</h3>
      <p>
        {chosen
          ? `The new filters delay the sound by ${Math.round(chosen.delayMs)}\u00a0ms.`
          : "The delay is being worked out…"}
      </p>
      <Checkbox
        label="Low delay, for video and games"
        isChecked={isLow}
        onChange={(isChecked) => {
          rig.value = withLowDelay(rig.value, isChecked);
        }}
      />
      {full && low && (
        <p class="hint">
          Low delay takes {Math.round(low.delayMs)}&nbsp;ms in place of {Math.round(full.delayMs)}&nbsp;ms,
          and should cost {lossDb < 0.05 ? "no" : `about ${decibels(lossDb)} of`} separation below 2&nbsp;kHz.
        </p>
      )}
    </section>
  );
}

function SeatFinder(): JSX.Element {
  const isPlaying = useSignal(false);
  const isOn = isPlaying.value;
  useEffect(() => {
    let isWanted = isOn;
    const repeat = async (): Promise<void> => {
      while (isWanted) {
        // Bursts from before may still be sounding.
        if (checkedEar.peek()) await new Promise((resolve) => setTimeout(resolve, 100));
        else await checkEar("left");
        if (isWanted && !engine.peek()) isPlaying.value = isWanted = false;
      }
    };
    void repeat();
    return () => {
      isWanted = false;
    };
  }, [isOn, isPlaying]);
  const tracking = headTracking(0);
  const isFollowing = tracking.isFollowing.value;
  return (
    <section class="setup-part">
      <h3>Your seat</h3>
      <p>
        {isFollowing
          ? "The tracker follows you around the seat where you measured. When you start it another day, find that seat again and re-centre."
          : "Without a tracker, this result holds only within about 2\u00a0cm of where your head was."}{" "}
        To find the seat, play a sound meant for your left ear alone, and lean until your right ear is
        quietest.
      </p>
      <div class="row">
        <button
          type="button"
          onClick={() => {
            isPlaying.value = !isOn;
          }}
        >
          {isOn ? "I have found it" : "Find the seat by ear"}
        </button>
      </div>
    </section>
  );
}

function headline(isInUse: boolean, hasWon: boolean | undefined): [string, string] {
  const use = isInUse ? "They are in use." : "Your previous filters are still in use.";
  if (hasWon === undefined) return ["Your new filters are ready, but have not been checked.", use];
  if (hasWon) return ["Your new filters are better.", use];
  return [
    "The new filters are no better.",
    `${use} Your head or the microphone may have moved, so it is worth recording again.`,
  ];
}

function Result({ outcome }: { outcome: Outcome }): JSX.Element {
  const isLow = rig.value.design.lowDelay === true;
  const delays = useDelays(withFresh(outcome));
  const expected = isLow ? delays.low : delays.full;
  const checked = outcome.check?.isLowDelay === isLow ? outcome.check.separation : undefined;
  const hasWon = checked && isBetter(checked);
  const isInUse = rig.value.measured === outcome.file;
  const isPhone = progress.value.way === "phone";
  const [verdict, detail] = headline(isInUse, hasWon);
  const startAgain = (): void => {
    forgetTakes(EARS);
    goTo("left");
  };
  return (
    <>
      <p class="measure-verdict" role="status" data-good={hasWon !== false}>
        <strong>{verdict}</strong> {detail}
      </p>
      {checked && (
        <Figures
          caption="Separation, as the check found it"
          rows={[
            ["Plain stereo", checked.plain],
            ["Previous filters", checked.previous],
            ["New filters, at the microphone", checked.fresh],
            ["New filters, at your ears", atEarsDb(checked.fresh)],
          ]}
        />
      )}
      {!checked && !expected && <p>What to expect is being worked out…</p>}
      {!checked && expected && (
        <Figures
          caption="Expected separation. This is an estimate, and only the check measures it."
          rows={[
            ["Plain stereo", expected.plainSeparationDb],
            ["New filters", expected.separationDb],
          ]}
        />
      )}
      <p class="hint">
        Separation is how much louder a sound is at the ear that it is meant for. More is better.
        {checked &&
          " The figure for your ears is an estimate. It allows for the microphone's distance from them, and for a head that sways."}
      </p>
      {[...outcome.warnings, ...(expected?.warnings ?? [])].map((warning) => (
        <p key={warning} class="warning">
          {warning}
        </p>
      ))}
      <SetbackNote />
      {isPhone && !checked && (
        <p class="hint">
          To check them, make one more recording in the same way, at the left ear and then the right, and drop
          it on this page.
        </p>
      )}
      <Action
        title={checked ? "Check again" : "Play the check"}
        isMain={false}
        onStart={isPhone ? playCheckForPhone : checkAgain}
      >
        {isPhone && <RecordingButton label="Open the check's recording…" />}
        <button type="button" onClick={startAgain}>
          Record both ears again
        </button>
        <button type="button" onClick={() => (isInUse ? restorePrevious : adoptFresh)(outcome)}>
          {isInUse ? "Use the previous filters" : "Use the new filters"}
        </button>
      </Action>
      <section class="setup-part">
        <h3>Hear the difference</h3>
        <p>Switch between the filters in use and plain stereo. Both play equally loud.</p>
        <div class="row">
          <PlayButton />
          <EffectSwitch />
        </div>
      </section>
      <DelayChoice {...delays} />
      <SeatFinder />
      <p class="setup-part">
        <a href="#listen">Go and listen</a>
      </p>
    </>
  );
}

export function ResultStep(): JSX.Element | null {
  const { outcome } = progress.value;
  return outcome ? <Result outcome={outcome} /> : null;
}

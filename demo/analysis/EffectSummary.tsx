import type { SpeakerAnalysis } from "earfield/analysis";
import type { JSX } from "preact";
import { roughLengthText } from "../ui/units/units.ts";
import { isAnalysing, speakerAnalysis } from "./analysis.ts";

/** This far above the sweet spot's threshold at the seat, the effect is called strong. */
const STRONG_MARGIN_DB = 5;

/** For the listener who fares worst. */
function describeEffect({ sweetSpot: { listeners, thresholdDb } }: SpeakerAnalysis): string {
  const { seatDb, width } = listeners.reduce((worst, one) => (one.seatDb < worst.seatDb ? one : worst));
  if (seatDb < thresholdDb) return "A weak effect, with no sweet spot.";
  const strength = seatDb < thresholdDb + STRONG_MARGIN_DB ? "clear" : "strong";
  return `A ${strength} effect, in a sweet spot ${width.isOpen ? "over " : ""}${roughLengthText(width.metres)} wide.`;
}

function describeMethod({ listeningHead, isDesignHead, isRoomMeasured }: SpeakerAnalysis): string {
  const head = listeningHead.replaceAll("MIT KEMAR", "MIT's dummy head");
  return `Simulated ${isRoomMeasured ? "in your measured room" : "with no echoes"}${isDesignHead ? ", at best" : ""}; head: ${head}.`;
}

/** What to expect of the speakers, in one line. */
export function EffectSummary(): JSX.Element {
  const result = speakerAnalysis.value;
  return (
    <p class="effect-summary" aria-busy={isAnalysing.value}>
      {isAnalysing.value || !result ? (
        <strong>
          {isAnalysing.value ? "Working out the sweet spot…" : "There is no forecast for this set-up."}
        </strong>
      ) : (
        <>
          <strong>{describeEffect(result)}</strong>{" "}
          <span class="hint">
            {describeMethod(result)} <a href="#analysis">Details</a>
          </span>
        </>
      )}
    </p>
  );
}

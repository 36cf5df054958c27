import { counted } from "../../io/counted.ts";
import type { HeadphoneFigures } from "../headphone-figures.ts";
import { formatHz } from "./wording.ts";

/** The pinna's cues for height, and for front and back, lie between these. */
const PINNA_BAND_HZ = [5000, 10_000];
/** Listeners just notice a change of about this much. */
const NOTICED_ITD_MICROSECONDS = 20;
const ILL_CONDITIONED = 1000;
/** With fewer, the solver can match the points and still miss the field between them. */
const POINTS_PER_DRIVER = 1.5;

function reachAdvice({ controlledHz, isDesignCup }: HeadphoneFigures): string {
  const [lowHz, highHz] = PINNA_BAND_HZ;
  const band = `${formatHz(lowHz)} to ${formatHz(highHz)}`;
  if (controlledHz >= highHz) return `The drivers control the whole band of the pinna's cues, ${band}.`;
  const cure = isDesignCup
    ? "More drivers, spread evenly over the cup, raise the limit."
    : "Design for the cup that plays, and see how much of the loss comes from the difference.";
  return controlledHz > lowHz
    ? `The pinna's cues, from ${band}, are controlled only up to ${formatHz(controlledHz)}. ${cure}`
    : `Control ends below the pinna's cues, from ${band}, so expect height, and front and back, to be vague. ${cure}`;
}

/** What to change, most important first. */
export function headphoneAdvice(figures: HeadphoneFigures): string[] {
  const { designCup, playbackCup, isDesignCup, worstItdError, conditionNumbers, frequenciesHz } = figures;
  const advice = [reachAdvice(figures)];
  if (designCup.controlPoints < POINTS_PER_DRIVER * designCup.drivers) {
    advice.unshift(
      `With ${counted(designCup.controlPoints, "control point")} for ${counted(designCup.drivers, "driver")}, these figures say little about the field between the points. Use at least twice as many points as drivers.`,
    );
  }
  if (!playbackCup.isMeasured && playbackCup.reflection > 0.3) {
    advice.push(
      `The wall reflects ${playbackCup.reflection} of the pressure, and sends back what the ear scatters. An empty cup hides that error. Line the wall, to 0.2 or less.`,
    );
  }
  if (worstItdError.microseconds > NOTICED_ITD_MICROSECONDS) {
    advice.push(
      `The time difference between the ears is off by up to ${worstItdError.microseconds.toFixed(0)} µs, which can shift a source sideways. Check the drivers' order, and that they surround the ear.`,
    );
  }
  const lastIll = conditionNumbers.findLastIndex((condition) => condition > ILL_CONDITIONED);
  if (lastIll >= 0) {
    advice.push(
      `Up to ${formatHz(frequenciesHz[lastIll])} the condition number can pass ${ILL_CONDITIONED}: the drivers sound much alike there. Regularisation allows for that, so do not lower design.beta for real drivers.`,
    );
  }
  if (isDesignCup && !playbackCup.isMeasured) {
    advice.push(
      'A real cup will differ from this model. Measure the prototype, and name the file as "measured" in its rig.',
    );
  }
  return advice;
}

import { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import { LIMITS } from "../../limits.ts";
import { loadRig } from "../../load/load-rig.ts";
import {
  analyzeRecording,
  checkRecordingSize,
  type Measurement,
} from "../../measurement/analyze-recording.ts";
import { joinMeasurements } from "../../measurement/join.ts";
import type { SweepPlan } from "../../measurement/plan.ts";
import { measuredSeparation } from "../../measurement/separation.ts";
import { checkMicrophones, measurementToSofa } from "../../measurement/to-sofa.ts";
import { filesOf, pathFrom, withRig } from "../../node/files/open-rig.ts";
import { checkOutput, writeOutputFile } from "../../node/files/output-file.ts";
import { type WavInput, withWavInput } from "../../node/files/process-wav.ts";
import { checkEnding } from "../../node/files/sound-format.ts";
import { withProgress } from "../../node/terminal/progress.ts";
import { printable, reportWarnings } from "../../node/terminal/report.ts";
import { isPresetName, presetRig } from "../../rig/presets.ts";
import type { Rig } from "../../rig/rig.ts";
import { type EarFlags, earFilesOf, measureEars, type Outcome } from "./measure-ears.ts";
import { chooseChannels, readChannels } from "./read-recording.ts";
import { readSweepFile } from "./sweep-file.ts";

interface MeasureFlags extends EarFlags {
  sweep: string;
  output?: string;
  json?: boolean;
}

/** Throws if the recording is unusable. `checkCount` is told how many microphones it has, before any work. */
function measureFile(
  path: string,
  plan: SweepPlan,
  flags: MeasureFlags,
  checkCount: (microphones: number) => void,
): Promise<Measurement> {
  const analyze = async (input: WavInput): Promise<Measurement> => {
    const chosen = chooseChannels(input, flags);
    checkCount(chosen.length - (flags.fixedChannel ? 1 : 0));
    checkRecordingSize(plan, input.header.sampleRate, chosen.length, input.header.frames);
    const measurement = await withProgress("Measuring", async (onProgress) =>
      analyzeRecording(plan, await readChannels(input, chosen), onProgress),
    );
    const { grade, problems } = measurement.verdict;
    if (grade === "unusable") throw new EarfieldError(`${path} is unusable. ${problems.join(" ")}`);
    reportWarnings(problems.map((problem) => `${path}: ${problem}`));
    return measurement;
  };
  return withWavInput(path, analyze, LIMITS.maxRecordingSamples);
}

function checkFlags(flags: MeasureFlags, recordings: number, isThroughFilters: boolean): void {
  if (isThroughFilters && flags.output !== undefined) {
    throw new EarfieldError(
      `${flags.sweep} went through the filters, so its recording gives their separation and not the speakers' responses. Leave out -o.`,
    );
  }
  if (!isThroughFilters && flags.output === undefined)
    throw new EarfieldError("There is nowhere to save the responses. Add -o room.sofa.");
  if (recordings > 1 && !flags.fixedChannel) {
    throw new EarfieldError(
      "Separate recordings share no time origin, so the delays between their microphones are unknown. Record all points at once, or keep an extra microphone still in every recording and give its --fixed-channel. For one microphone held at each ear in turn, give --left-ear and --right-ear.",
    );
  }
}

function describe(
  { responses, latencySeconds, driftPpm, verdict }: Measurement,
  source: string,
  receiver: string,
): string[] {
  return [
    `Verdict: ${verdict.grade} (${counted(responses.length, source)}, ${counted(responses[0].length, receiver)})`,
    `Signal to noise: ${verdict.signalToNoiseDb.toFixed(0)} dB`,
    `Peak: ${verdict.peakDb.toFixed(1)} dB of full scale`,
    `Delay: ${latencySeconds.toFixed(3)} s`,
    `Clock drift: ${Number(driftPpm.toFixed(1))} ppm`,
  ];
}

/** What to write in the rig. Its paths start from its own folder. */
function nextStep(rigArgument: string, rig: Rig, output: string): string {
  const isPreset = isPresetName(rigArgument);
  const path = isPreset ? output : pathFrom(rigArgument, output);
  if (path === (rig.headphones?.measured ?? rig.measured))
    return `Saved ${output}, which the rig already names.`;
  const place = `${rig.headphones ? '"headphones" in ' : ""}${isPreset ? "a rig file" : rigArgument}`;
  const advice = `Saved ${output}. To design from it, add to ${place}: "measured": ${JSON.stringify(path)}`;
  if (!isPreset || rig.headphones) return advice;
  // Whoever measured a preset may have no rig file to add that to.
  const whole = JSON.stringify({ ...presetRig(rigArgument), measured: path });
  return `${advice}\nIf you have none, save this line as room.json in the working folder:\n${whole}`;
}

/** From recordings with a microphone for each ear or control point. */
async function measureAtOnce(
  recordings: string[],
  plan: SweepPlan,
  rig: Rig,
  flags: MeasureFlags,
): Promise<Measurement> {
  const parts: Measurement[] = [];
  let microphones = 0;
  for (const [index, path] of recordings.entries()) {
    const part = await measureFile(path, plan, flags, (count) => {
      microphones += count;
      if (index === recordings.length - 1) checkMicrophones(rig, microphones);
    });
    parts.push(part);
  }
  return flags.fixedChannel ? joinMeasurements(parts, recordings) : parts[0];
}

/** Takes from one microphone are joined with the rig's head, so they share its faults. */
const headWarnings = (rigArgument: string): Promise<string[]> =>
  withRig(rigArgument, async (rig, options) => {
    const { warnings } = await loadRig({ ...rig, measured: undefined, audition: undefined }, options);
    return warnings;
  });

export async function measure(rigArgument: string, recordings: string[], flags: MeasureFlags): Promise<void> {
  const earFiles = earFilesOf(flags, recordings);
  const rig = await withRig(rigArgument, async (rig) => rig);
  const { plan, isThroughFilters } = await readSweepFile(flags.sweep, rig);
  checkFlags(flags, recordings.length, isThroughFilters);
  if (flags.output !== undefined) {
    // A new measurement may take the place of the rig's old one.
    const paths = filesOf(rigArgument, { ...rig, measured: undefined, headphones: undefined });
    await checkOutput(flags.output, [...paths, flags.sweep, ...recordings, ...earFiles]);
    checkEnding(flags.output, "sofa", "Measured responses are written as a SOFA file.");
  }

  const isOneMicrophone = earFiles.length > 0;
  const { bands: atEars, ...measurement }: Outcome = isOneMicrophone
    ? await measureEars(rigArgument, earFiles, { plan, isThroughFilters }, flags)
    : await measureAtOnce(recordings, plan, rig, flags);
  if (flags.output !== undefined) {
    const bytes = await measurementToSofa(measurement, rig);
    await writeOutputFile(flags.output, (write) => write(bytes));
  }

  const bands = atEars ?? (isThroughFilters ? measuredSeparation(measurement) : undefined);
  const warnings = isOneMicrophone && !isThroughFilters ? await headWarnings(rigArgument) : [];
  if (bands?.every(({ separationDb }) => separationDb < 0))
    warnings.push(
      "Each input was louder at the wrong ear. Check the order of the microphones and of the speakers.",
    );
  reportWarnings(warnings);
  if (flags.json) {
    const { responses, takes, seat, ...figures } = measurement;
    console.log(JSON.stringify({ version: 1, ...figures, bands, warnings }));
    return;
  }
  const separation = (bands ?? []).map(
    ({ lowHz, highHz, separationDb }) =>
      `Separation at the ${isOneMicrophone ? "microphone" : "microphones"}, ${lowHz}–${highHz} Hz: ${separationDb.toFixed(1)} dB`,
  );
  const outcome = flags.output === undefined ? separation : [nextStep(rigArgument, rig, flags.output)];
  console.log(
    printable(
      [
        ...describe(
          measurement,
          isThroughFilters ? "input" : "driver",
          isOneMicrophone ? "ear" : "microphone",
        ),
        ...outcome,
      ].join("\n"),
    ),
  );
}

import { createConvolver } from "../../dsp/convolver/create-convolver.ts";
import type { FilterMatrix } from "../../dsp/filter-matrix.ts";
import { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import { type LoadOptions, loadRig } from "../../load/load-rig.ts";
import { measuredDrivers, type SweepPlan } from "../../measurement/plan.ts";
import { fillSweeps } from "../../measurement/sweep.ts";
import { filesOf, withRig } from "../../node/files/open-rig.ts";
import { checkOutput } from "../../node/files/output-file.ts";
import { BLOCK_FRAMES, createBlocks, writeWavFile } from "../../node/files/process-wav.ts";
import { checkEnding } from "../../node/files/sound-format.ts";
import { createDesigner } from "../../node/terminal/designing.ts";
import { reportLine, reportWarnings } from "../../node/terminal/report.ts";
import { outputChannels } from "../../rig/parse-rig.ts";
import type { Rig } from "../../rig/rig.ts";
import { planFor, type SweepRecipe, sweepFileHeader } from "./sweep-file.ts";

interface SweepFlags {
  throughFilters?: boolean;
  cup?: "left" | "right";
  level?: number;
  seconds?: number;
  response?: number;
  low?: number;
  high?: number;
  sampleRate?: number;
}

/** Fills one block for each output channel. Blocks must be asked for in order. */
type BlockFiller = (firstFrame: number, outputs: Float32Array[]) => void;

async function designFor(rig: Rig, options: LoadOptions): Promise<FilterMatrix> {
  if (rig.speakers.length === 0) {
    throw new EarfieldError(
      "--through-filters measures the crosstalk of speakers, and this rig has none. Leave it out.",
    );
  }
  const designer = createDesigner(await loadRig(rig, options));
  reportWarnings(designer.warnings);
  return designer.design();
}

async function fillerFor(plan: SweepPlan, filters?: FilterMatrix): Promise<BlockFiller> {
  if (!filters) {
    return (firstFrame, outputs) =>
      fillSweeps(
        plan,
        firstFrame,
        plan.channels.map((channel) => outputs[channel]),
      );
  }
  const convolver = await createConvolver(filters, { blockSize: BLOCK_FRAMES });
  const inputs = createBlocks(filters.inputs);
  return (firstFrame, outputs) => {
    fillSweeps(plan, firstFrame, inputs);
    convolver.process(inputs, outputs);
  };
}

export async function sweep(rigArgument: string, output: string, flags: SweepFlags): Promise<void> {
  checkEnding(output, "wav", "A sweep file is a WAV, whose header tells earfield measure what was played.");
  const { rig, filters, paths } = await withRig(rigArgument, async (written, options) => {
    // Real drivers play the sweeps, even if the rig is usually auditioned on headphones.
    const rig = { ...written, audition: undefined, sampleRate: flags.sampleRate ?? written.sampleRate };
    const paths = filesOf(rigArgument, written);
    return { rig, paths, filters: flags.throughFilters ? await designFor(rig, options) : undefined };
  });
  await checkOutput(output, paths);
  const recipe: SweepRecipe = {
    isThroughFilters: filters !== undefined,
    options: {
      sampleRate: rig.sampleRate,
      drivers: filters?.inputs ?? measuredDrivers(rig),
      cup: flags.cup,
      sweepSeconds: flags.seconds,
      responseSeconds: flags.response,
      levelDb: flags.level,
      lowHz: flags.low,
      highHz: flags.high,
    },
  };
  const plan = planFor(rig, recipe);
  const fill = await fillerFor(plan, filters);
  const channels = Math.max(...outputChannels(rig)) + 1;
  const frames = plan.frames + (filters?.taps[0].length ?? 0);
  const outputs = createBlocks(channels);
  const shape = { channels, sampleRate: rig.sampleRate, frames };
  const header = sweepFileHeader(shape, recipe, plan);
  await writeWavFile({ path: output, label: "Writing the sweeps", shape, header }, (first) => {
    fill(first, outputs);
    return outputs;
  });
  const microphones = rig.headphones ? "control point, in the rig's order" : "ear, left first";
  const oneMicrophone =
    !rig.headphones && rig.listeners.length === 1
      ? "With only one microphone, do that twice, holding it at each ear in turn. "
      : "";
  reportLine(
    `${output} lasts ${(frames / rig.sampleRate).toFixed(1)} s, on ${counted(channels, "channel")}. Turn the volume down, start recording a channel for each ${microphones}, and play it with no filters or effects. ${oneMicrophone}Then run "earfield measure".`,
  );
}

// The whole cost of a measured desk while a camera follows the head: scheduling, designs, convolving and limiting.
// Both live drivers of the scheduler run on one thread and on the sound's clock, so no design is ever dropped as late.
import { mock } from "node:test";
import { Designer } from "../src/design/designer.ts";
import { SignalPath } from "../src/dsp/signal-path.ts";
import { WorkletFeed } from "../src/engine/worklet-feed.ts";
import { LIVE_BLOCK_FRAMES, LiveRenderer } from "../src/runtime/live-renderer.ts";
import { PathDesigner } from "../src/runtime/path-designer.ts";
import type { Spectra } from "../src/runtime/path-layout.ts";
import { REST_SECONDS } from "../src/runtime/resting.ts";
import type { PoseSample } from "../src/tracking/head-follower.ts";
import { noiseChannels, silentChannels } from "../test-support/convolution.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { oneMicrophoneDesk, restlessHead, twoEarRoom } from "./tracked-desks.ts";

const TARGET_PERCENT = 10;
const POSES_PER_SECOND = 30;
const CAMERA_DELAY_SECONDS = 0.04;
const OUTPUT_SECONDS = 0.02;
const ROUND_SECONDS = 10;
const ROUNDS = 5;

type Designs = Pick<PathDesigner, "layout" | "designSpectra">;

interface Driver {
  track(sample: PoseSample): void;
  /** A promise means that a design is on its way. */
  playBlock(inputs: Float32Array[], outputs: Float32Array[]): Promise<void> | undefined;
}

/** The design worker and the worklet, with one buffer shuttling between them. */
async function browserDriver(designer: Designs, nowSeconds: () => number): Promise<Driver> {
  const { shape, sampleRate, crossfadeFrames } = designer.layout;
  const path = new SignalPath(shape, { sampleRate, crossfadeFrames });
  let held: Spectra | undefined;
  const send = (_: string, spectra: Spectra): void => {
    path.convolver.setSpectra(spectra);
    held = spectra;
  };
  const feed = new WorkletFeed(designer, { send, nowSeconds, announce() {}, report: console.error });
  feed.outputSeconds = OUTPUT_SECONDS;
  for (const spectra of feed.first.values()) path.convolver.setSpectra(spectra);
  return {
    track: (sample) => feed.tell((scheduler) => scheduler.track(0, sample)),
    playBlock(inputs, outputs) {
      mock.timers.tick((1000 * LIVE_BLOCK_FRAMES) / sampleRate);
      path.process(inputs, outputs);
      const spectra = held;
      if (!spectra || path.convolver.swapPending) return;
      held = undefined;
      feed.takeBack("rig", spectra);
    },
  };
}

async function playDriver(designer: Designs, nowSeconds: () => number): Promise<Driver> {
  let isDesigning = false;
  const renderer = await LiveRenderer.create(
    {
      layout: designer.layout,
      async designSpectra(request, into) {
        isDesigning = true;
        return designer.designSpectra(request, into);
      },
    },
    { restSeconds: REST_SECONDS, nowSeconds, outputSeconds: () => OUTPUT_SECONDS, report: console.error },
  );
  return {
    track: (sample) => renderer.scheduler.track(0, sample),
    playBlock(inputs, outputs) {
      isDesigning = false;
      renderer.playBlock(inputs, outputs);
      return isDesigning ? new Promise((resolve) => setImmediate(resolve)) : undefined;
    },
  };
}

/** Over all threads, so that collecting garbage counts. */
function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function measure(rig: Designer, createDriver: typeof playDriver): Promise<string> {
  const designer = new PathDesigner(rig);
  let [seconds, poses, designs, designMs] = [0, 0, 0, 0];
  const designSpectra: Designs["designSpectra"] = (request, into) => {
    const startMs = cpuMs();
    const spectra = designer.designSpectra(request, into);
    designMs += cpuMs() - startMs;
    designs++;
    return spectra;
  };
  const driver = await createDriver({ layout: designer.layout, designSpectra }, () => seconds);
  const inputs = noiseChannels(rig.shape.inputs, LIVE_BLOCK_FRAMES, 1, 0.1);
  const outputs = silentChannels(rig.shape.outputs, LIVE_BLOCK_FRAMES);
  const rounds: { percent: number; designs: number; designMs: number }[] = [];
  while (rounds.length < ROUNDS) {
    [designs, designMs] = [0, 0];
    const startMs = cpuMs();
    for (; seconds < (rounds.length + 1) * ROUND_SECONDS; seconds += LIVE_BLOCK_FRAMES / rig.sampleRate) {
      if (seconds * POSES_PER_SECOND >= poses) {
        const measuredSeconds = poses++ / POSES_PER_SECOND - CAMERA_DELAY_SECONDS;
        const pose = restlessHead(rig.seats[0], measuredSeconds);
        driver.track({ pose, measuredSeconds, receivedSeconds: seconds });
      }
      const design = driver.playBlock(inputs, outputs);
      if (design) await design;
    }
    rounds.push({ percent: (cpuMs() - startMs) / (10 * ROUND_SECONDS), designs, designMs });
  }
  const median = rounds.toSorted((a, b) => a.percent - b.percent)[ROUNDS >> 1];
  return [
    (median.designs / ROUND_SECONDS).toFixed(0),
    (median.designMs / median.designs).toFixed(1),
    (median.percent - median.designMs / (10 * ROUND_SECONDS)).toFixed(1),
    `${median.percent.toFixed(1)}${median.percent > TARGET_PERCENT ? " (missed)" : ""}`,
    rounds[0].percent.toFixed(1),
  ].join(" | ");
}

if (hasSharedData) {
  const rigs = {
    "`desktop`, one microphone": new Designer(await oneMicrophoneDesk("desktop")),
    "`laptop`, one microphone": new Designer(await oneMicrophoneDesk("laptop")),
    "A room, two ears": new Designer(await twoEarRoom()),
  };
  mock.timers.enable({ apis: ["setTimeout"] });
  console.log(
    `The median of ${ROUNDS} rounds of ${ROUND_SECONDS} s. The target is ${TARGET_PERCENT}% of a core in all.`,
  );
  console.log(
    "| Rig | Taps | Driver | Designs a second | ms a design | The rest, % | In all, % | First round, % |",
  );
  for (const [title, rig] of Object.entries(rigs)) {
    for (const [name, driver] of Object.entries({ browser: browserDriver, play: playDriver }))
      console.log(`| ${title} | ${rig.shape.tapCount} | ${name} | ${await measure(rig, driver)} |`);
  }
} else {
  console.log("Skipped: the desks are absent. Set EARFIELD_SHARED to their folder.");
}

// The design worker's entry point; scripts/embed-threads.ts bundles it.
import { Designer } from "../design/designer.ts";
import { SceneDesigner } from "../design/scenes/scene-designer.ts";
import type { ConvolverShape } from "../dsp/convolver/convolver.ts";
import { FilterPacker } from "../dsp/convolver/filter-packer.ts";
import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import { limiterLatencyFrames } from "../dsp/limiter.ts";
import type { Pose } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";
import { FilterFeed } from "../runtime/filter-feed.ts";
import { type PageToWorker, packError, type WorkerToPage } from "./worker-protocol.ts";
import type { ProcessorOptions, Spectra } from "./worklet-protocol.ts";

type Message<Type> = Extract<PageToWorker, { type: Type }>;

/** One of the worklet's convolvers, and how to design for it. */
interface Stage {
  shape: ConvolverShape;
  crossfadeFrames: number;
  positions: Vector3[];
  /** With no arguments, for the seats. */
  design(wanted?: Pose[] | "bypass", positions?: Vector3[]): FilterMatrix;
}

/** How fast the estimate below may forget, for each message, in case the two clocks part. */
const CLOCK_LEAK_SECONDS = 1e-4;
/** This thread's clock minus the page's, from the quickest message lately. `timeOrigin` is off after a sleep. */
let clockOffsetSeconds: number | undefined;
/** The rig's feed, then the scene's if there is one. */
const feeds: { feed: FilterFeed; leadSeconds: number }[] = [];

function tellPage(message: WorkerToPage): void {
  self.postMessage(message);
}

function report(error: unknown): void {
  tellPage({ type: "error", error: packError(error) });
}

/** Starts to serve `stage` through `port`, and returns its first filters. */
function serve(designer: Designer, stage: Stage, port: MessagePort): Spectra {
  const packer = new FilterPacker(stage.shape);
  const spectra = new Float32Array(packer.floatCount);
  packer.pack(stage.design(), spectra);
  const isFirst = feeds.length === 0;
  const feed = new FilterFeed(designer.seats, stage.positions, spectra, {
    design: (wanted, positions, into) => packer.pack(stage.design(wanted, positions), into),
    send: (buffer) => port.postMessage(buffer, [buffer.buffer]),
    announce: (poses) => isFirst && tellPage({ type: "poses", poses }),
    report,
    nowSeconds: () => performance.now() / 1000 - (clockOffsetSeconds ?? 0),
  });
  port.onmessage = ({ data }: MessageEvent<Spectra>) => feed.takeBack(data);
  // New filters wait for the fade that has just begun, and then fade in themselves.
  const leadFrames = 2 * stage.crossfadeFrames + limiterLatencyFrames(designer.sampleRate);
  feeds.push({ feed, leadSeconds: leadFrames / designer.sampleRate + designer.flightSeconds });
  return spectra;
}

function start({ rig, channels, spectraPorts }: Message<"start">): void {
  const designer = new Designer(rig);
  const { shape, crossfadeFrames, delayFrames, warnings, seats } = designer;
  const design: Stage["design"] = (wanted) =>
    wanted === "bypass" ? designer.bypass() : designer.design(wanted);
  const spectra = serve(designer, { shape, crossfadeFrames, positions: [], design }, spectraPorts[0]);
  const scene =
    channels.length > 0
      ? startScene(new SceneDesigner(designer, channels), designer, spectraPorts[1])
      : undefined;
  tellPage({
    type: "ready",
    design: { shape, crossfadeFrames, delayFrames, warnings, seats, spectra, scene },
  });
}

function startScene(scene: SceneDesigner, designer: Designer, port: MessagePort): ProcessorOptions["scene"] {
  const { shape, crossfadeFrames, channels } = scene;
  const design: Stage["design"] = (wanted, positions) =>
    scene.design(wanted === "bypass" ? undefined : wanted, positions);
  const positions = channels.map(({ position }) => position);
  return {
    shape,
    crossfadeFrames,
    feeds: scene.feeds,
    spectra: serve(designer, { shape, crossfadeFrames, positions, design }, port),
  };
}

function takeSample({ listener, sample, outputSeconds }: Message<"sample">): void {
  const offsetSeconds = performance.now() / 1000 - sample.receivedSeconds;
  clockOffsetSeconds = Math.min(offsetSeconds, (clockOffsetSeconds ?? offsetSeconds) + CLOCK_LEAK_SECONDS);
  for (const { feed, leadSeconds } of feeds) {
    feed.leadSeconds = leadSeconds + outputSeconds;
    feed.track(listener, sample);
  }
}

self.onmessage = ({ data }: MessageEvent<PageToWorker>) => {
  try {
    if (data.type === "start") start(data);
    else if (data.type === "sample") takeSample(data);
    else if (data.type === "pose") for (const { feed } of feeds) feed.setPose(data.listener, data.pose);
    else if (data.type === "move") feeds[1].feed.moveSource(data.channel, data.position);
    else feeds[0].feed.setBypass(data.on);
  } catch (error) {
    report(error);
  }
};

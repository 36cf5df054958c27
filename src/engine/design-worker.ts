// The design worker's entry point; scripts/embed-threads.ts bundles it.

import { Designer } from "../design/designer.ts";
import { clockSeconds } from "../runtime/clock.ts";
import { packError } from "../runtime/packed-error.ts";
import { PathDesigner } from "../runtime/path-designer.ts";
import type { Spectra } from "../runtime/path-layout.ts";
import type { PageToWorker, WorkerToPage } from "./worker-protocol.ts";
import { WorkletFeed } from "./worklet-feed.ts";

type Message<Type> = Extract<PageToWorker, { type: Type }>;

/** How fast the estimate below may forget, for each message, in case the two clocks part. */
const CLOCK_LEAK_SECONDS = 1e-4;
/** This thread's clock minus the page's, from the quickest message lately. `timeOrigin` is off after a sleep. */
let clockOffsetSeconds: number | undefined;
let feed: WorkletFeed;

const nowSeconds = (): number => clockSeconds() - (clockOffsetSeconds ?? 0);

function tellPage(message: WorkerToPage): void {
  self.postMessage(message);
}

function report(error: unknown): void {
  tellPage({ type: "error", error: packError(error) });
}

function start({ rig, channels, spectraPorts }: Message<"start">): void {
  const designer = new PathDesigner(new Designer(rig), channels);
  const ports = { rig: spectraPorts[0], scene: spectraPorts[1] };
  feed = new WorkletFeed(designer, {
    send: (convolver, spectra) => ports[convolver].postMessage(spectra, [spectra.buffer]),
    announce: (poses) => tellPage({ type: "poses", poses }),
    report,
    nowSeconds,
  });
  for (const convolver of feed.first.keys())
    ports[convolver].onmessage = ({ data }: MessageEvent<Spectra>) => feed.takeBack(convolver, data);
  const { layout } = designer;
  const [spectra, sceneSpectra] = feed.first.values();
  const scene = layout.scene && { ...layout.scene, spectra: sceneSpectra };
  tellPage({ type: "ready", design: { ...layout, spectra, scene } });
}

function takeSample({ listener, sample, outputSeconds }: Message<"sample">): void {
  const offsetSeconds = clockSeconds() - sample.receivedSeconds;
  clockOffsetSeconds = Math.min(offsetSeconds, (clockOffsetSeconds ?? offsetSeconds) + CLOCK_LEAK_SECONDS);
  feed.outputSeconds = outputSeconds;
  feed.tell((scheduler) => scheduler.track(listener, sample));
}

self.onmessage = ({ data }: MessageEvent<PageToWorker>) => {
  try {
    if (data.type === "start") start(data);
    else if (data.type === "sample") takeSample(data);
    else if (data.type === "pose") feed.tell((scheduler) => scheduler.setPose(data.listener, data.pose));
    else if (data.type === "move")
      feed.tell((scheduler) => scheduler.moveSource(data.channel, data.position, nowSeconds()));
    else feed.tell((scheduler) => scheduler.setBypass(data.on));
  } catch (error) {
    report(error);
  }
};

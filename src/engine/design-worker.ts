// The design worker's entry point; scripts/embed-threads.ts bundles it.
import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { Designer } from "../design/designer.ts";
import { FilterPacker } from "../dsp/filter-packer.ts";
import { limiterLatencyFrames } from "../dsp/limiter.ts";
import { FilterFeed } from "./filter-feed.ts";
import { type PageToWorker, packError, type WorkerToPage } from "./worker-protocol.ts";
import type { Spectra } from "./worklet-protocol.ts";

/** How fast the estimate below may forget, for each message, in case the two clocks part. */
const CLOCK_LEAK_SECONDS = 1e-4;
/** This thread's clock minus the page's, from the quickest message lately. `timeOrigin` is off after a sleep. */
let clockOffsetSeconds = Number.POSITIVE_INFINITY;
let engineLeadSeconds = 0;

function tellPage(message: WorkerToPage): void {
  self.postMessage(message);
}

function report(error: unknown): void {
  tellPage({ type: "error", error: packError(error) });
}

function start(rig: LoadedRig, spectraPort: MessagePort): FilterFeed {
  const designer = new Designer(rig);
  const packer = new FilterPacker(designer.shape);
  const spectra = new Float32Array(packer.floatCount);
  packer.pack(designer.design(), spectra);
  const { shape, crossfadeFrames, delayFrames, warnings, seats } = designer;
  tellPage({ type: "ready", design: { shape, crossfadeFrames, delayFrames, warnings, seats, spectra } });

  // New filters wait for the fade that has just begun, and then fade in themselves.
  const leadFrames = 2 * crossfadeFrames + limiterLatencyFrames(designer.sampleRate);
  engineLeadSeconds = leadFrames / designer.sampleRate + designer.flightSeconds;
  const feed = new FilterFeed(seats, spectra, {
    design: (wanted, into) =>
      packer.pack(wanted === "bypass" ? designer.bypass() : designer.design(wanted), into),
    send: (buffer) => spectraPort.postMessage(buffer, [buffer.buffer]),
    announce: (poses) => tellPage({ type: "poses", poses }),
    report,
    nowSeconds: () => performance.now() / 1000 - clockOffsetSeconds,
  });
  spectraPort.onmessage = ({ data }: MessageEvent<Spectra>) => feed.takeBack(data);
  return feed;
}

let feed: FilterFeed | undefined;

function takeSample({ listener, sample, outputSeconds }: Extract<PageToWorker, { type: "sample" }>): void {
  if (!feed) return;
  const offsetSeconds = performance.now() / 1000 - sample.receivedSeconds;
  clockOffsetSeconds = Math.min(offsetSeconds, clockOffsetSeconds + CLOCK_LEAK_SECONDS);
  feed.leadSeconds = engineLeadSeconds + outputSeconds;
  feed.track(listener, sample);
}

self.onmessage = ({ data }: MessageEvent<PageToWorker>) => {
  try {
    if (data.type === "start") feed = start(data.rig, data.spectraPort);
    else if (data.type === "pose") feed?.setPose(data.listener, data.pose);
    else if (data.type === "sample") takeSample(data);
    else feed?.setBypass(data.on);
  } catch (error) {
    report(error);
  }
};

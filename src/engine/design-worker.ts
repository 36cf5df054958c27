// The design worker's entry point; scripts/embed-threads.ts bundles it.
import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { Designer } from "../design/designer.ts";
import { FilterPacker } from "../dsp/filter-packer.ts";
import { FilterFeed } from "./filter-feed.ts";
import { type PageToWorker, packError, type WorkerToPage } from "./worker-protocol.ts";
import type { Spectra } from "./worklet-protocol.ts";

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

  const feed = new FilterFeed(seats, spectra, {
    design: (wanted, into) =>
      packer.pack(wanted === "bypass" ? designer.bypass() : designer.design(wanted), into),
    send: (buffer) => spectraPort.postMessage(buffer, [buffer.buffer]),
    report,
  });
  spectraPort.onmessage = ({ data }: MessageEvent<Spectra>) => feed.takeBack(data);
  return feed;
}

let feed: FilterFeed | undefined;

self.onmessage = ({ data }: MessageEvent<PageToWorker>) => {
  try {
    if (data.type === "start") feed = start(data.rig, data.spectraPort);
    else if (data.type === "pose") feed?.setPose(data.listener, data.pose);
    else feed?.setBypass(data.on);
  } catch (error) {
    report(error);
  }
};

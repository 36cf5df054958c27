import { loadRig } from "../load/load-rig.ts";
import type { RigInput } from "../rig/rig.ts";
import { checkOpen, type EngineContext, loadProcessor, unwrapContext } from "./audio-host.ts";
import { carriedChannels, channelLayout } from "./channels.ts";
import { DesignClient } from "./design-client.ts";
import type { Engine, EngineOptions } from "./engine.ts";
import { engineScene } from "./source-nodes.ts";
import { checkVolume, WorkletEngine } from "./worklet-engine.ts";
import { type PageToWorklet, type ProcessorOptions, VOLUME_PARAMETER } from "./worklet-protocol.ts";

/**
 * Designs filters for `rig` in a worker, at the context's sample rate, and resolves to an engine that is right
 * from its first frame. A context can hold several engines.
 *
 * An `OfflineAudioContext` renders the same samples as `earfield render`, later by the limiter's look-ahead. It
 * does not wait for `setPose` or `setBypass`, so for a fixed pose, seat the listener there in the rig.
 */
export async function createEngine(
  context: EngineContext,
  rig: RigInput,
  options: EngineOptions = {},
): Promise<Engine> {
  const { volume = 1, readFile, onProgress, signal } = options;
  const rawContext = unwrapContext(context);
  checkVolume(volume);
  const placed = engineScene(options);
  const { channels } = placed;
  const lines = [new MessageChannel(), new MessageChannel()];
  // First, so that the worker starts while the head is on its way.
  const designer = new DesignClient();
  // A large array may take minutes to design.
  const giveUp = (): void => designer.onError(signal?.reason);
  signal?.addEventListener("abort", giveUp);
  try {
    const [loaded, makeNode] = await Promise.all([
      loadRig(rig, { sampleRate: rawContext.sampleRate, readFile, onProgress, signal }),
      loadProcessor(context),
    ]);

    const design = await designer.start(
      loaded,
      channels,
      lines.map(({ port1 }) => port1),
    );
    signal?.throwIfAborted();
    checkOpen(rawContext);
    const { shape, crossfadeFrames, spectra, scene } = design;
    const node = makeNode({
      // Both inputs have this count, and the processor passes over the channels that it does not need.
      ...channelLayout(Math.max(shape.inputs, channels.length), "output"),
      numberOfInputs: scene ? 2 : 1,
      outputChannelCount: [carriedChannels(shape.outputs)],
      parameterData: { [VOLUME_PARAMETER]: volume },
      processorOptions: { shape, crossfadeFrames, volume, spectra, scene } satisfies ProcessorOptions,
    });
    const spectraPorts = lines.map(({ port2 }) => port2);
    node.port.postMessage({ type: "link", spectraPorts } satisfies PageToWorklet, spectraPorts);
    return new WorkletEngine(rawContext, node, designer, design, placed);
  } catch (error) {
    designer.dispose();
    throw error;
  } finally {
    signal?.removeEventListener("abort", giveUp);
  }
}

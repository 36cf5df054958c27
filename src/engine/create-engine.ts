import { loadRig } from "../io/load-rig.ts";
import type { RigInput } from "../rig/rig.ts";
import { type EngineContext, loadProcessor, unwrapContext } from "./audio-host.ts";
import { carriedChannels, channelLayout } from "./channels.ts";
import { DesignClient } from "./design-client.ts";
import type { Engine, EngineOptions } from "./engine.ts";
import { checkVolume, WorkletEngine } from "./worklet-engine.ts";
import { type PageToWorklet, type ProcessorOptions, VOLUME_PARAMETER } from "./worklet-protocol.ts";

/**
 * Designs filters for `rig` (a preset's name or a rig object) at the context's sample rate, and resolves to
 * an engine that is right from its first frame.
 */
export async function createEngine(
  context: EngineContext,
  rig: RigInput,
  { volume = 1, readFile }: EngineOptions = {},
): Promise<Engine> {
  const rawContext = unwrapContext(context);
  checkVolume(volume);
  const [loaded, makeNode] = await Promise.all([
    loadRig(rig, { sampleRate: rawContext.sampleRate, readFile }),
    loadProcessor(context),
  ]);

  const { port1: workerEnd, port2: workletEnd } = new MessageChannel();
  const designer = new DesignClient();
  try {
    const design = await designer.start(loaded, workerEnd);
    const { shape, crossfadeFrames, spectra } = design;
    const node = makeNode({
      ...channelLayout(shape.inputs, "input"),
      outputChannelCount: [carriedChannels(shape.outputs)],
      parameterData: { [VOLUME_PARAMETER]: volume },
      processorOptions: { shape, crossfadeFrames, volume, spectra } satisfies ProcessorOptions,
    });
    node.port.postMessage({ type: "link", spectraPort: workletEnd } satisfies PageToWorklet, [workletEnd]);
    return new WorkletEngine(rawContext, node, designer, design);
  } catch (error) {
    designer.dispose();
    throw error;
  }
}

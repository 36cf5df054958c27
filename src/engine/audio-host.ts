import { EarfieldError } from "../errors.ts";
import { WORKLET_SOURCE } from "../generated/threads.ts";
import { scriptUrl } from "../script-url.ts";
import { PROCESSOR_NAME } from "./worklet-protocol.ts";

/**
 * A native context, Tone's context, or one from standardized-audio-context such as Tone's `rawContext`. It is
 * described by its shape, so that you need neither package's types.
 */
export interface EngineContext {
  readonly sampleRate: number;
  /** Every kind of context has this method. */
  createGain(): unknown;
}

interface ToneContext extends EngineContext {
  readonly rawContext: EngineContext;
  createAudioWorkletNode(name: string, options: AudioWorkletNodeOptions): AudioWorkletNode;
}

type NodeMaker = (options: AudioWorkletNodeOptions) => AudioWorkletNode;

const isTone = (context: EngineContext): context is ToneContext => "rawContext" in context;

/** By tag rather than `instanceof`, which fails for a context from another frame. */
const isNative = (context: EngineContext): boolean =>
  /AudioContext]$/.test(Object.prototype.toString.call(context));

export function checkOpen({ state }: BaseAudioContext): void {
  if (state === "closed") throw new EarfieldError("This AudioContext is closed. Make a new one.");
}

/** The context that makes the nodes. A wrapped one offers all that the engine uses of a native one. */
export function unwrapContext(given: EngineContext): BaseAudioContext {
  if (typeof given?.createGain !== "function") {
    throw new EarfieldError("createEngine takes an AudioContext first, then the rig.");
  }
  const context = (isTone(given) ? given.rawContext : given) as BaseAudioContext;
  checkOpen(context);
  if (!context.audioWorklet) {
    throw new EarfieldError(
      "AudioWorklet is not available here. Open the page over https or from localhost.",
    );
  }
  return context;
}

/** Wrapped nodes and native ones cannot be connected, so the constructor must be of the context's kind. */
async function findNodeMaker(given: EngineContext): Promise<NodeMaker> {
  if (isTone(given)) return (options) => given.createAudioWorkletNode(PROCESSOR_NAME, options);
  let Node = AudioWorkletNode;
  if (!isNative(given)) {
    // Inside `try`, bundlers let an optional package be absent.
    try {
      const wrapper = await import("standardized-audio-context");
      if (!wrapper.isAnyAudioContext(given) && !wrapper.isAnyOfflineAudioContext(given)) {
        throw new Error("The context belongs to another copy of standardized-audio-context.");
      }
      Node = wrapper.AudioWorkletNode as unknown as typeof AudioWorkletNode;
    } catch (cause) {
      throw new EarfieldError(
        "This context is not a native one, and the standardized-audio-context that made it cannot be imported. " +
          "Install one copy of that package or, with Tone, pass Tone.getContext() itself.",
        { cause },
      );
    }
  }
  return (options) => new Node(given as BaseAudioContext, PROCESSOR_NAME, options);
}

const registrations = new WeakMap<BaseAudioContext, Promise<void>>();

function register(context: BaseAudioContext): Promise<void> {
  const registration =
    registrations.get(context) ??
    context.audioWorklet.addModule(scriptUrl(WORKLET_SOURCE)).catch((cause: unknown) => {
      registrations.delete(context);
      const cure = "Keep the context open, and allow blob: in the page's content security policy.";
      throw new EarfieldError(`The audio worklet did not load. ${cure}`, { cause });
    });
  registrations.set(context, registration);
  return registration;
}

/** Registers the processor, once for each context, and gives the means to make its nodes. */
export async function loadProcessor(given: EngineContext): Promise<NodeMaker> {
  const [makeNode] = await Promise.all([findNodeMaker(given), register(unwrapContext(given))]);
  return makeNode;
}

import type { Pose, Rig } from "earfield";
import { createEngine, type Engine } from "earfield/web";
import { connectOutput, faultOf, type ServerRoute, tryBrowser } from "../devices/output.ts";
import { watchSolving } from "../problems/solving.ts";
import { connectPlaced, isSamePlacement, type Placement, takesChannels } from "../sound/placing/placement.ts";

/** Lets a new engine take on the bypass and the volume before it is heard. */
const SETTLE_SECONDS = 0.1;
/** The time constant of the fade between engines. */
const SWAP_SECONDS = 0.05;
const RETIRE_AFTER_MS = 1000;
const WATCH_LINK_MS = 200;
/** An outdated build has this long to end. Stopping each at once would leave a drag with no new filters. */
const OUTDATED_BUILD_MS = 1000;

interface Request {
  rig: Rig;
  outputId: string;
  placement?: Placement;
}

type SourcePositions = Record<"instruments" | "source", Pose["position"][]>;

interface Feeds {
  feed: GainNode;
  placedFeed: GainNode;
  /** Open while the sound is heard from its place in the room. */
  placedGate: GainNode;
  merger: ChannelMergerNode;
}

interface Loaded {
  rig: Rig;
  engine: Engine;
  route?: ServerRoute;
}

interface HostOptions {
  readFile: (path: string) => Promise<Uint8Array>;
  onError: (error: unknown) => void;
}

/**
 * Plays `input` through one rig at a time. A change of rig fades from the old engine to the new, at their
 * inputs: filters that are handed a sound in mid-wave would ring.
 */
export class EngineHost {
  /** Left ear, right ear. A mono source reaches both. */
  readonly input: GainNode;
  /** The same for the listeners after the first, when they have a programme of their own. */
  readonly secondInput: GainNode;
  /** Like `input`, but never placed in the room. */
  readonly earInput: GainNode;
  /** For a sound of more than two channels. Unless the placement takes them, they are mixed to `input`. */
  readonly channelInput: GainNode;
  /** From `input` to `earInput`. Open while `placedGate` is shut. */
  private readonly plainGate: GainNode;
  /** The left and right of `earInput`, and then of `secondInput`. */
  private readonly splitters: ChannelSplitterNode[];
  private current?: Request & Loaded & Feeds;
  private wanted?: Request;
  private loading: Promise<unknown> = Promise.resolve();
  private building = new AbortController();
  private positions: SourcePositions = { instruments: [], source: [] };
  private linkWatch: ReturnType<typeof setInterval> | undefined;
  private volume = 0;
  private isBypassed = false;

  constructor(
    readonly context: AudioContext,
    private readonly options: HostOptions,
  ) {
    const stereo = { channelCount: 2, channelCountMode: "explicit" } as const;
    this.input = new GainNode(context, stereo);
    this.secondInput = new GainNode(context, stereo);
    this.earInput = new GainNode(context, stereo);
    this.channelInput = new GainNode(context);
    this.plainGate = new GainNode(context);
    this.channelInput.connect(this.input).connect(this.plainGate).connect(this.earInput);
    this.splitters = [this.earInput, this.secondInput].map((source) => {
      const splitter = new ChannelSplitterNode(context, { numberOfOutputs: 2 });
      source.connect(splitter);
      return splitter;
    });
  }

  /** Resolves to the engine that is playing. Loads take turns, and only the newest rig is built. */
  load(request: Request): Promise<Loaded> {
    const { building } = this;
    if (request.rig !== this.wanted?.rig) setTimeout(() => building.abort(), OUTDATED_BUILD_MS);
    this.wanted = request;
    const turn = (): Promise<Loaded> => this.swapTo(this.wanted ?? request);
    const loaded = this.loading.then(turn, turn);
    this.loading = loaded;
    return loaded;
  }

  setVolume(linear: number): void {
    this.volume = linear;
    this.current?.engine.setVolume(linear);
  }

  setBypass(isOn: boolean): void {
    this.isBypassed = isOn;
    this.current?.engine.setBypass(isOn);
    this.setGates(this.context.currentTime);
  }

  moveSources(positions: SourcePositions): void {
    this.positions = positions;
    for (const [at, place] of this.placesIn(this.current?.placement).entries())
      this.current?.engine.sources[at].moveTo(place);
  }

  private placesIn(placement?: Placement): { position: Pose["position"] }[] {
    return !placement || placement.kind === "bed"
      ? []
      : this.positions[placement.kind].map((position) => ({ position }));
  }

  /** Plain stereo is the same comparison however a sound was playing. Instruments have no stereo of their own. */
  private setGates(time: number): void {
    if (!this.current) return;
    const { placement, placedGate } = this.current;
    const isPlaced = placement !== undefined && (placement.kind === "instruments" || !this.isBypassed);
    this.plainGate.gain.cancelScheduledValues(time).setTargetAtTime(isPlaced ? 0 : 1, time, SWAP_SECONDS);
    placedGate.gain.cancelScheduledValues(time).setTargetAtTime(isPlaced ? 1 : 0, time, SWAP_SECONDS);
  }

  private inputFor(placement?: Placement): GainNode {
    return takesChannels(placement) ? this.channelInput : this.input;
  }

  /** A cup or a large array may take minutes, which is given up when another rig is wanted. */
  private async open({ rig, outputId, placement }: Request): Promise<Loaded> {
    const beds = placement?.kind === "bed" ? [placement.bed] : [];
    const options = { volume: 0, readFile: this.options.readFile, sources: this.placesIn(placement), beds };
    this.building = new AbortController();
    const engine = await watchSolving(
      (watch) => createEngine(this.context, rig, { ...options, ...watch }),
      this.building.signal,
    );
    try {
      return { rig, engine, route: await connectOutput(engine, this.context, outputId, rig) };
    } catch (error) {
      engine.dispose();
      throw error;
    }
  }

  private checkLink(): void {
    const fault = faultOf(this.current?.route);
    if (!fault) return;
    this.retire();
    this.options.onError(fault);
  }

  private async swapTo(request: Request): Promise<Loaded> {
    const { rig, outputId, placement } = request;
    const { current } = this;
    if (
      current?.rig === rig &&
      current.outputId === outputId &&
      isSamePlacement(current.placement, placement)
    ) {
      // The system's default may have become a device with fewer channels.
      if (current.route || tryBrowser(current.engine, this.context) === undefined) return current;
    }
    let opened: Loaded;
    try {
      opened = await this.open(request);
    } catch (error) {
      // What went wrong with settings that have since changed is no concern of the user's.
      if (this.wanted && this.wanted !== request) return this.swapTo(this.wanted);
      // The old engine must not play on under settings that no longer describe it.
      this.retire();
      throw error;
    }
    const { engine, route } = opened;
    engine.onError = (error) => {
      if (this.current?.engine !== engine) return;
      // The next load then builds a fresh engine.
      this.retire();
      this.options.onError(error);
    };
    const feed = new GainNode(this.context, { gain: this.current ? 0 : 1 });
    const placedFeed = new GainNode(this.context, { gain: feed.gain.value });
    const placedGate = new GainNode(this.context, { gain: 0 });
    this.inputFor(placement).connect(placedGate).connect(placedFeed);
    connectPlaced(placedFeed, engine);
    const merger = new ChannelMergerNode(this.context, { numberOfInputs: engine.inputs });
    for (let ear = 0; ear < engine.inputs; ear++)
      this.splitters[ear < 2 ? 0 : 1].connect(merger, ear % 2, ear);
    merger.connect(feed).connect(engine.input);
    const swapTime = this.context.currentTime + SETTLE_SECONDS;
    for (const { gain } of [feed, placedFeed]) gain.setTargetAtTime(1, swapTime, SWAP_SECONDS);
    this.retire(swapTime);
    this.current = { ...request, engine, route, feed, placedFeed, placedGate, merger };
    if (route) this.linkWatch = setInterval(() => this.checkLink(), WATCH_LINK_MS);
    this.setGates(swapTime);
    this.moveSources(this.positions);
    engine.setBypass(this.isBypassed);
    engine.setVolume(this.volume);
    return this.current;
  }

  private retire(swapTime = this.context.currentTime): void {
    if (!this.current) return;
    const { engine, route, placement, feed, placedFeed, placedGate, merger } = this.current;
    this.current = undefined;
    clearInterval(this.linkWatch);
    for (const { gain } of [feed, placedFeed]) gain.setTargetAtTime(0, swapTime, SWAP_SECONDS);
    setTimeout(() => {
      for (const splitter of this.splitters.slice(0, engine.inputs / 2)) splitter.disconnect(merger);
      this.inputFor(placement).disconnect(placedGate);
      route?.link.close();
      engine.dispose();
    }, RETIRE_AFTER_MS);
  }
}

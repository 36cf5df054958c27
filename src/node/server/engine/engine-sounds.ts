import { basename } from "node:path";
import type {
  ClipShape,
  Cue,
  EngineState,
  RemotePlacing,
  SoundId,
  SoundNote,
} from "../../../engine/remote-protocol.ts";
import { EarfieldError } from "../../../errors.ts";
import type { Vector3 } from "../../../geometry/vector.ts";
import { parseScene } from "../../../scene/scene-schema.ts";
import type { LiveEngine } from "../../live/live-engine.ts";
import type { Clip, LiveInput, Placing } from "../../live/live-types.ts";

interface Sound extends SoundNote {
  input: LiveInput;
  /** Set if `isFixed`. */
  fixedPlacing?: Placing;
}

/** `bytes` must have a buffer to themselves, which the clip then shares. */
export function clipOf({ channels, sampleRate }: ClipShape, bytes: Uint8Array): Clip {
  const frames = bytes.length / Float32Array.BYTES_PER_ELEMENT / channels;
  if (frames === 0 || !Number.isInteger(frames))
    throw new EarfieldError("The sound did not arrive whole. Choose it again.");
  const all = new Float32Array(bytes.buffer);
  const samples = Array.from({ length: channels }, (_, at) => all.subarray(at * frames, (at + 1) * frames));
  return { samples, sampleRate };
}

const positionsFor = (channels: number, positions: Vector3[]): Vector3[] =>
  Array.from({ length: channels }, (_, channel) => positions[channel] ?? positions[0]);

function toPlacing(placing: RemotePlacing, channels: number): Placing {
  if (!placing) return {};
  if ("bed" in placing) return { scene: parseScene({ beds: [placing.bed] }) };
  const gainDb = placing.positions.length === 1 ? -20 * Math.log10(channels) : 0;
  const sources = positionsFor(channels, placing.positions).map((position) => ({ position, gainDb }));
  return { scene: parseScene({ sources }) };
}

/** The command's placing of two channels as a page would say it, or undefined if a page could not. */
function fromPlacing({ source, scene, layout, width, stereo }: Placing): RemotePlacing | undefined {
  if (source || scene || ![undefined, "binaural", "stereo", "FL,FR"].includes(layout?.toString()))
    return undefined;
  const playAs = stereo === "binaural" ? undefined : stereo;
  const isForEars = layout === "binaural" || (layout ?? width ?? playAs) === undefined;
  return isForEars ? null : { bed: { layout: "stereo", width, playAs } };
}

function nameOf(input: LiveInput): string {
  if (input.kind === "file") return basename(input.path);
  return input.kind === "recording" ? basename(input.name) : "This computer";
}

/** The sounds that a page chooses between, and where the chosen one is placed. */
export class EngineSounds {
  private readonly sounds: Partial<Record<SoundId, Sound>> = {};
  private chosen: SoundId = "built-in";
  private placing: RemotePlacing = null;
  private resumed?: RemotePlacing;

  constructor(private readonly engine: LiveEngine) {}

  get state(): Pick<EngineState, "sounds" | "sound" | "isPlaying" | "hasEnded" | "placing"> {
    this.noteOwnSound();
    const notes = Object.entries(this.sounds).map(([id, { name, channels, isFixed, seconds }]) => [
      id,
      { name, channels, isFixed, seconds },
    ]);
    const { chosen: sound, isPlaying, placing } = this;
    const hasEnded = this.isOpen(sound) && this.engine.status.input.state === "ended";
    return { sounds: Object.fromEntries(notes), sound, isPlaying, hasEnded, placing };
  }

  /** A recording that has ended is back at its start. */
  get positionSeconds(): number | undefined {
    if (!this.isOpen(this.chosen)) return undefined;
    const { state, positionSeconds } = this.engine.status.input;
    return state === "ended" ? 0 : positionSeconds;
  }

  /** Places the command's sound as a page did in an earlier run, unless the command has fixed its place. */
  async resume(placing: RemotePlacing): Promise<void> {
    const { engine } = this;
    const isStereo = engine.input.kind === "none" || engine.status.input.channels === 2;
    if (!isStereo || fromPlacing(engine.placing) === undefined) return;
    await engine.setPlacing(toPlacing(placing, 2));
    this.resumed = placing;
  }

  keep(id: SoundId, name: string, clip: Clip): void {
    const { samples, sampleRate } = clip;
    const input = { kind: "clip", loop: true, hasSoftEnds: id === "file", ...clip } as const;
    this.sounds[id] = { name, channels: samples.length, seconds: samples[0].length / sampleRate, input };
  }

  async choose(id: SoundId, isPlaying: boolean, placing: RemotePlacing, cue: Cue = {}): Promise<void> {
    this.noteOwnSound();
    const { engine } = this;
    const sound = this.sounds[id];
    const { fromSeconds } = cue;
    const loops = id === "file" ? cue.loops : undefined;
    const { state } = engine.status.input;
    // The demo starts afresh each time, and a live sound has no place to keep.
    const keepsPlace = id !== "built-in" && sound?.seconds !== undefined && state !== "failed";
    if (sound && this.isOpen(id) && (keepsPlace || (isPlaying && this.isPlaying))) {
      if (isPlaying) await this.place(this.placingOf(sound, placing));
      const restart = state === "ended" && isPlaying ? 0 : undefined;
      await engine.cue({ isPaused: !isPlaying, loops, fromSeconds: fromSeconds ?? restart });
    } else if (!isPlaying) await engine.setInput({ kind: "none" });
    else if (!sound) throw new EarfieldError("The engine does not have that sound. Choose it again.");
    else await engine.setInput(sound.input, this.placingOf(sound, placing), { loops, fromSeconds });
    this.chosen = id;
    this.placing = placing;
  }

  /** After a change of the bypass. */
  async placeAgain(): Promise<void> {
    const { sound, isPlaying, placing } = this.state;
    if (isPlaying && placing && this.sounds[sound]?.channels === 2) await this.choose(sound, true, placing);
  }

  /** Says whether there were such sources to move. */
  move(positions: Vector3[]): boolean {
    const { placing, engine } = this;
    const sound = this.sounds[this.chosen];
    if (!sound || !placing || !("positions" in placing) || placing.positions.length !== positions.length)
      return false;
    this.placing = { positions };
    if (!this.isPlaying || sound.isFixed || this.isPlain(sound)) return true;
    for (const [channel, position] of positionsFor(sound.channels, positions).entries())
      engine.moveSource(channel, position);
    return true;
  }

  private get isPlaying(): boolean {
    const { kind, state, isPaused } = this.engine.status.input;
    return kind !== "none" && state === "playing" && !isPaused;
  }

  /** As in the page's own engine, plain stereo is the same comparison however the stereo was placed. */
  private isPlain({ channels }: Sound): boolean {
    return channels === 2 && this.engine.status.bypass;
  }

  private placingOf(sound: Sound, placing: RemotePlacing): Placing {
    return sound.fixedPlacing ?? toPlacing(this.isPlain(sound) ? null : placing, sound.channels);
  }

  /** Whether it is the engine's input, playing or not. */
  private isOpen(id: SoundId): boolean {
    return this.sounds[id]?.input === this.engine.input;
  }

  /** A new placing takes a new design, which a pause or a seek should not wait for. */
  private async place(placing: Placing): Promise<void> {
    const hasSources = Boolean(this.placing && "positions" in this.placing);
    const isSame = JSON.stringify(placing) === JSON.stringify(this.engine.placing);
    // Sources that were moved may since have been put back where they began.
    if (!isSame || hasSources) await this.engine.setPlacing(placing);
  }

  /** The command may set its input late, or set it again after the sound server has restarted. */
  private noteOwnSound(): void {
    const { input, placing, status } = this.engine;
    const { own } = this.sounds;
    if (input.kind === "clip" || input.kind === "none" || input === own?.input) return;
    this.chosen = "own";
    if (own) {
      own.input = input;
      return;
    }
    const { channels, lengthSeconds: seconds } = status.input;
    const asPageSays = channels === 2 ? (this.resumed ?? fromPlacing(placing)) : undefined;
    const fixed = asPageSays === undefined && { isFixed: true, fixedPlacing: placing };
    this.sounds.own = { name: nameOf(input), channels, seconds, input, ...fixed };
    this.placing = asPageSays ?? null;
  }
}

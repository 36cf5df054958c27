import { type Signal, signal } from "@preact/signals";
import { openSoundFile, type SoundFile } from "earfield/web";
import { type Problem, ProblemError } from "../problems/problems.ts";
import { Deck } from "./files/deck.ts";
import { createGate } from "./files/gate-node.ts";
import { DecodedTape, type PluggedTape, streamedTape } from "./files/tapes.ts";
import type { OpenSource } from "./source.ts";

/** A file that the browser can play. Most stream, so that their length does not matter. */
export interface AudioFile extends Omit<SoundFile, "playable"> {
  name: string;
  /** Both are absent if only the engine of `earfield play` has it. */
  file?: File;
  deck?: Deck;
  /** Infinite while it is not known. */
  lengthSeconds: Signal<number>;
  /** Carries on from where it was last closed. */
  open: OpenSource;
  release(): void;
}

/** Chromium's element never starts with 9 or 16 channels, so such a file is decoded whole. */
const canStream = (channels: number): boolean => channels <= 8 || channels === 12;

const MAX_UNSTREAMED_MEGABYTES = 256;

function decodedTape(file: File, channels: number): PluggedTape {
  if (file.size <= MAX_UNSTREAMED_MEGABYTES * 2 ** 20) return new DecodedTape(file);
  throw new ProblemError({
    what: `“${file.name}” has ${channels} channels, and the page plays such a file only up to ${MAX_UNSTREAMED_MEGABYTES} MB.`,
    cure: "Shorten it, or use earfield render.",
  });
}

function onDeck(
  tape: PluggedTape,
  channels: number,
  unplayable: Problem,
): Pick<AudioFile, "deck" | "lengthSeconds" | "open" | "release"> {
  const deck = new Deck(tape);
  const lengthSeconds = signal(tape.lengthSeconds);
  let plugging: ReturnType<typeof createGate> | undefined;

  async function plugIn(context: AudioContext): ReturnType<typeof createGate> {
    const gate = await createGate(context, channels);
    await tape.plugInto(gate.node).catch(() => {
      gate.tell({ type: "close" });
      throw new ProblemError(unplayable);
    });
    lengthSeconds.value = tape.lengthSeconds;
    return gate;
  }

  const open: OpenSource = async (context, onLost) => {
    // An element can be tied to a context only once.
    plugging ??= plugIn(context);
    const gate = await plugging.catch((error) => {
      plugging = undefined;
      throw error;
    });
    // An opening that came too late to be started must not stop a later one.
    let hasStarted = false;
    return {
      node: gate.node,
      start(riseSeconds) {
        hasStarted = true;
        deck.onError = tape.onError = () => onLost(unplayable);
        void deck.play(gate, riseSeconds);
      },
      close: () => void (hasStarted && deck.pause()),
    };
  };

  async function release(): Promise<void> {
    await deck.pause();
    const gate = await plugging?.catch(() => undefined);
    gate?.tell({ type: "close" });
    gate?.node.disconnect();
    tape.release();
  }
  return { deck, lengthSeconds, open, release };
}

export async function loadAudioFile(file: File): Promise<AudioFile> {
  const opening = await file.slice(0, 12).arrayBuffer();
  const start = String.fromCharCode(...new Uint8Array(opening));
  // Chromium takes these samples the wrong way round, and plays them as noise at full scale.
  if (start.startsWith("RIFX")) {
    throw new ProblemError({
      what: `“${file.name}” is a big-endian WAV file (RIFX), which browsers misread.`,
      cure: "Save it again as an ordinary WAV or FLAC file, or use earfield render.",
    });
  }
  const unplayable: Problem = {
    what: `“${file.name}” is not a sound that this browser can play.`,
    cure: start.endsWith("WAVE")
      ? "This WAV file may be 64-bit, compressed or damaged. Save it again as 16-bit, 24-bit or 32-bit float, or use earfield render."
      : "It may be damaged. Try a WAV, FLAC, MP3 or Ogg file.",
  };
  const { playable, ...sound } = await openSoundFile(file);
  const tape = canStream(sound.channels)
    ? await streamedTape(playable)
    : decodedTape(playable, sound.channels);
  if (!tape) throw new ProblemError(unplayable);
  return { ...sound, name: file.name, file: playable, ...onDeck(tape, sound.channels, unplayable) };
}

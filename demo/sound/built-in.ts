import type { OpenSource } from "./source.ts";

/** In the order of the piece's channels. */
export const INSTRUMENTS = ["Harp", "Bell", "Bass", "Shaker"] as const;

/** Tone.js is fetched only when it is first played. */
function loadPiece(): Promise<typeof import("./piece.ts")> {
  Object.assign(window, { TONE_SILENCE_LOGGING: true });
  return import("./piece.ts");
}

export const openBuiltIn: OpenSource = async (context) => (await loadPiece()).playPiece(context);

export const renderBuiltIn = async (sampleRate: number): Promise<AudioBuffer> =>
  (await loadPiece()).renderPiece(sampleRate);

export const openSecondBuiltIn: OpenSource = async (context) => (await loadPiece()).playMusicBox(context);

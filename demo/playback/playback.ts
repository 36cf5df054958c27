import { signal } from "@preact/signals";
import { attempt } from "../problems/problems.ts";
import { isRemote } from "../remote/mode.ts";
import { startRemotePlayback } from "../remote/remote-playback.ts";
import type { Ear } from "./ear-check.ts";
import { startLocalPlayback } from "./local-playback.ts";

export { playState } from "./playback-state.ts";

export const playback = isRemote ? startRemotePlayback() : startLocalPlayback();
export const { play, stop } = playback;
export const checkedEar = signal<Ear | undefined>(undefined);

export async function checkEar(ear: Ear): Promise<void> {
  if (checkedEar.value) return;
  checkedEar.value = ear;
  await attempt("playback", "The ear check could not play.", () => playback.playEarCheck(ear));
  checkedEar.value = undefined;
}

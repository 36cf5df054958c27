import { signal } from "@preact/signals";
import { findPlayer } from "earfield/web";
import * as z from "zod";
import { attempt } from "../problems/problems.ts";
import { storedSignal } from "../storage/stored.ts";
import { requestInput, stopTracks } from "./capture.ts";

/** The devices that the browser will name, apart from the system's defaults. */
export const devices = signal<MediaDeviceInfo[]>([]);

/** Empty for the system's default. */
export const outputDeviceId = storedSignal("outputDevice", "", z.string().parse);

/** The player that this page's server was started with, if any. */
export const serverPlayer = signal<{ name: string } | undefined>(undefined);

export async function refreshDevices(): Promise<void> {
  const all = (await navigator.mediaDevices?.enumerateDevices().catch(() => [])) ?? [];
  devices.value = all.filter(({ deviceId }) => deviceId !== "" && deviceId !== "default");
  serverPlayer.value = await findPlayer();
}

/** Browsers name a machine's outputs only to a page that may use its microphone. */
export async function revealDevices(): Promise<void> {
  await attempt("devices", "The sound devices could not be listed.", async () => {
    const stream = await requestInput("");
    await refreshDevices();
    stopTracks(stream);
  });
}

navigator.mediaDevices?.addEventListener("devicechange", refreshDevices);
void refreshDevices();

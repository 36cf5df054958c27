const WATCH_DEVICE_MS = 500;

/** PulseAudio reports no unplugging: with no notice, it moves the stream to another device. */
export function watchDevice(
  kind: MediaDeviceKind,
  deviceId: string | undefined,
  until: AbortSignal,
  onGone: () => void,
): void {
  let wasListed = false;
  const look = async (): Promise<void> => {
    const devices = await navigator.mediaDevices.enumerateDevices();
    const isListed = devices.some((one) => one.kind === kind && one.deviceId === deviceId);
    if (wasListed && !isListed && !until.aborted) onGone();
    wasListed = isListed;
  };
  const watch = setInterval(look, WATCH_DEVICE_MS);
  until.addEventListener("abort", () => clearInterval(watch));
  void look();
}

export function watchInput(stream: MediaStream, until: AbortSignal, onGone: () => void): void {
  const [track] = stream.getAudioTracks();
  track.addEventListener("ended", onGone, { signal: until });
  watchDevice("audioinput", track.getSettings().deviceId, until, onGone);
}

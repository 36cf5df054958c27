import { type Problem, ProblemError } from "../problems/problems.ts";
import type { OpenSource } from "../sound/source.ts";
import { openRecording, updateAudioSession } from "./audio-session.ts";
import { findSoundObstacle } from "./context.ts";
import { watchInput } from "./watch-device.ts";

/** Voice processing would mix the channels and bend the differences between the ears. */
const UNPROCESSED: MediaTrackConstraints = {
  echoCancellation: false,
  noiseSuppression: false,
  autoGainControl: false,
  channelCount: { ideal: 2 },
};

export const canCaptureTab = navigator.mediaDevices?.getDisplayMedia !== undefined;

const isRefusal = (error: unknown): boolean => error instanceof Error && error.name === "NotAllowedError";

export function stopTracks(stream: MediaStream): void {
  for (const track of stream.getTracks()) track.stop();
  updateAudioSession();
}

/** An empty `deviceId` is the system's default input. */
export async function requestInput(deviceId: string): Promise<MediaStream> {
  const obstacle = findSoundObstacle();
  if (obstacle) throw new ProblemError(obstacle);
  try {
    const device = deviceId ? { deviceId: { exact: deviceId } } : {};
    return await openRecording(() =>
      navigator.mediaDevices.getUserMedia({ audio: { ...UNPROCESSED, ...device } }),
    );
  } catch (error) {
    const refused: Problem = {
      what: "The browser was not allowed to use your sound devices.",
      cure: "Allow the microphone for this site, beside the address bar, and try again.",
    };
    const missing: Problem = {
      what: "The sound input could not be opened.",
      cure: "Plug it in, close other programs that use it, or choose another input.",
    };
    throw new ProblemError(isRefusal(error) ? refused : missing);
  }
}

const INPUT_LOST: Problem = {
  what: "The sound input went away.",
  cure: "Plug it in again or choose another, then press Play.",
};

export function lineInput(deviceId: string): OpenSource {
  return async (context, onLost) => {
    const stream = await requestInput(deviceId);
    const closing = new AbortController();
    // The input that the system falls back on is often a microphone, which would howl.
    watchInput(stream, closing.signal, () => onLost(INPUT_LOST));
    const close = (): void => {
      closing.abort();
      stopTracks(stream);
    };
    return { node: context.createMediaStreamSource(stream), close };
  };
}

export const openTab: OpenSource = async (context, onLost) => {
  const options = {
    // Browsers share no sound without a picture. The picture is never read.
    video: { displaySurface: "browser", frameRate: 1 },
    audio: { ...UNPROCESSED, suppressLocalAudioPlayback: true },
    // Any of these would feed our own output back in.
    selfBrowserSurface: "exclude",
    systemAudio: "exclude",
    // `systemAudio` covers only whole screens. From Chrome 141, a window offers the system's sound too.
    windowAudio: "exclude",
  };
  const cure = "Press Play, pick a tab, and leave “Also share tab audio” on. Chrome and Edge can do this.";
  const stream = await navigator.mediaDevices.getDisplayMedia(options).catch((error: unknown) => {
    throw isRefusal(error) ? new ProblemError({ what: "No tab was shared.", cure }) : error;
  });
  if (stream.getAudioTracks().length === 0) {
    stopTracks(stream);
    throw new ProblemError({ what: "What you shared came without sound.", cure });
  }
  stream.getAudioTracks()[0].onended = () => onLost();
  return { node: context.createMediaStreamSource(stream), close: () => stopTracks(stream) };
};

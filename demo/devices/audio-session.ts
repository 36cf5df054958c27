// On iOS, the silent switch mutes Web Audio unless the page says that it plays. A page that says so cannot record.

const recordings = new Set<MediaStream>();
let requests = 0;

/** Call it before sound starts, and after a recording stops. */
export function updateAudioSession(): void {
  for (const stream of recordings) if (!stream.active) recordings.delete(stream);
  const { audioSession } = navigator as Navigator & { audioSession?: { type: string } };
  if (audioSession) audioSession.type = requests + recordings.size > 0 ? "play-and-record" : "playback";
}

export async function openRecording(request: () => Promise<MediaStream>): Promise<MediaStream> {
  requests++;
  updateAudioSession();
  try {
    const stream = await request();
    recordings.add(stream);
    return stream;
  } finally {
    requests--;
    updateAudioSession();
  }
}

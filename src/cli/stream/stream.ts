import { fstatSync } from "node:fs";
import { isatty } from "node:tty";
import { EarfieldError } from "../../errors.ts";
import { openRig } from "../../node/files/open-rig.ts";
import { createDesigner } from "../../node/terminal/designing.ts";
import { seatsOf } from "../../rig/rig.ts";
import { createRigProcessor, type RenderOptions } from "../render/rig-processor.ts";
import { createLiveProcessor } from "./live-processor.ts";
import { RawInput } from "./stream-input.ts";
import { pump } from "./stream-pump.ts";
import { LiveHeads, type LiveOptions } from "./stream-trackers.ts";

interface StreamOptions extends RenderOptions, LiveOptions {
  sampleRate?: number;
  channels?: number;
}

/** How long a player that has stopped reading may hold up Ctrl-C. */
const STOP_DEADLINE_MS = 1000;

function checkEnds(): void {
  if (isatty(0) || fstatSync(0).isDirectory()) {
    throw new EarfieldError(
      "stream reads raw float32 sound from stdin, and none is piped in. Try `sox song.flac -t f32 -r 48000 -c 2 - | earfield stream …`.",
    );
  }
  if (isatty(1)) {
    throw new EarfieldError(
      "stream writes raw sound, which a terminal cannot play. Pipe it into a player: `earfield stream --help` has an example.",
    );
  }
}

function stopOnSignals(): AbortSignal {
  const stopping = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      stopping.abort();
      setTimeout(() => process.exit(0), STOP_DEADLINE_MS).unref();
    });
  }
  // A socket's way of saying that its reader has gone. main.ts deals with a pipe's.
  process.stdout.prependListener("error", ({ code }: NodeJS.ErrnoException) => {
    if (code === "ECONNRESET") process.exit(0);
  });
  return stopping.signal;
}

export async function stream(rig: string, options: StreamOptions): Promise<void> {
  checkEnds();
  const { loaded } = await openRig(rig, options.sampleRate, options.audition);
  const heads = await LiveHeads.listen(seatsOf(loaded.rig), options);
  try {
    const sound = { name: "The input", channels: options.channels };
    const processor =
      heads.count > 0
        ? await createLiveProcessor(loaded, sound, options, heads)
        : await createRigProcessor(createDesigner(loaded), sound, options);
    const stop = stopOnSignals();
    const input = new RawInput(process.stdin, processor.channels, loaded.rig.sampleRate);
    heads.announce();
    await pump(input, processor, process.stdout, stop);
  } finally {
    heads.close();
    process.stdin.destroy();
  }
}

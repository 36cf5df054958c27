import type { Page } from "@playwright/test";
import { chooseSound, RATE } from "./sound-files.ts";

/**
 * Has the app play tones for the left ear as its file. They are made in the audio graph, because the browser's own
 * file player leaves gaps when it is late. `globalThis.toneContext` is their context.
 */
export async function chooseSteadyTones(page: Page, tonesHz: number[], amplitude: number): Promise<void> {
  await page.evaluate(
    ([tonesHz, amplitude]) => {
      AudioContext.prototype.createMediaElementSource = function () {
        const { sampleRate } = this;
        const buffer = this.createBuffer(2, sampleRate, sampleRate);
        const left = buffer.getChannelData(0);
        for (const hertz of tonesHz) {
          for (const at of left.keys())
            left[at] += amplitude * Math.sin((2 * Math.PI * hertz * at) / sampleRate);
        }
        const node = new AudioBufferSourceNode(this, { buffer, loop: true });
        node.start();
        globalThis.toneContext = this;
        return node;
      };
    },
    [tonesHz, amplitude],
  );
  await chooseSound(page, "tones.wav", [new Float32Array(RATE), new Float32Array(RATE)]);
}

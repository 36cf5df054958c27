import { type ChildProcess, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect } from "@playwright/test";
import { WebSocket } from "ws";
import type { Command, EngineState } from "../../src/engine/remote-protocol.ts";
import { openTrackPacket } from "../../test-support/tracker-messages.ts";
import { builtCommand } from "./browser.ts";
import { OFTEN } from "./sound-desktop.ts";

/** A running `earfield play RIG --system`. */
export class SystemPlay {
  readonly child: ChildProcess;
  /** Both streams, as they came. */
  printed = "";
  private readonly closed: Promise<unknown[]>;
  private page: WebSocket | undefined;
  private state!: EngineState;
  private answers = 0;
  private sending: NodeJS.Timeout | undefined;
  private readonly socket = createSocket("udp4").unref();

  constructor(env: NodeJS.ProcessEnv, rig: string, ...flags: string[]) {
    const args = [builtCommand, "play", rig, "--system", "--port", "0", "--udp", "0", ...flags];
    this.child = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "pipe"] });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.on("data", (text) => {
        this.printed += text;
      });
    }
    this.closed = once(this.child, "close");
  }

  async says(pattern: RegExp): Promise<this> {
    await expect.poll(() => this.printed, { ...OFTEN, timeout: 60_000 }).toMatch(pattern);
    return this;
  }

  async started(): Promise<this> {
    await this.says(/UDP \d+|^error/m);
    expect(this.printed).toMatch(/UDP \d+/);
    return this;
  }

  /** Does as the app would, and resolves to the state after it. */
  async ask(command: Command): Promise<EngineState> {
    if (!this.page) {
      const origin = /http:\/\/[^/\s]+/.exec(this.printed)?.[0];
      this.page = new WebSocket(`${origin}/engine`, { origin }).on("message", (data) => {
        const { type, state } = JSON.parse(String(data));
        if (type === "state") this.state = state;
        if (type === "answer") this.answers++;
      });
      await once(this.page, "open");
    }
    const id = this.answers + 1;
    this.page.send(JSON.stringify({ ...command, id }));
    await expect.poll(() => this.answers, OFTEN).toBe(id);
    return this.state;
  }

  /** Sends OpenTrack's packets until the end: centimetres to the left, and degrees to the right. */
  track(poseAt: (seconds: number) => [number, number], perSecond = 50): void {
    const port = Number(/UDP (\d+)/.exec(this.printed)?.[1]);
    this.sending = setInterval(() => {
      const [left, yaw] = poseAt(performance.now() / 1000);
      this.socket.send(openTrackPacket(left, 0, 0, yaw, 0, 0), port, "127.0.0.1");
    }, 1000 / perSecond);
  }

  /** Resolves to the exit code. Without a signal, it waits for the command to end by itself. */
  async end(signal?: NodeJS.Signals): Promise<unknown> {
    clearInterval(this.sending);
    if (signal) this.child.kill(signal);
    return (await this.closed)[0];
  }
}

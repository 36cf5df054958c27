// Neither system is here. Scripts stand in for their programs, and print what their documentation and source say.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { parseRig } from "../../rig/parse-rig.ts";
import { choosePlayer } from "../players/player-commands.ts";
import { type CableSystem, MACOS, WINDOWS } from "./cable-devices.ts";
import { CableRoute } from "./cable-route.ts";
import type { RoutedEngine } from "./system-route.ts";

const { PATH } = process.env;
const FORMAT = { channels: 2, sampleRate: 48_000 };
const macOutput = (name: string, channels: number, isDefault = false) => ({
  _name: name,
  coreaudio_device_output: channels,
  coreaudio_default_audio_output_device: isDefault ? "spaudio_yes" : undefined,
});

describe.skipIf(process.platform === "win32")("through a cable", () => {
  let folder: string;
  let routes: CableRoute[];
  const install = (program: string, prints: string) =>
    writeFileSync(join(folder, program), `#!/bin/sh\nprintf '%s' '${prints}'\n`, { mode: 0o755 });
  const macHas = (..._items: object[]) =>
    install("system_profiler", JSON.stringify({ SPAudioDataType: [{ _items }] }));

  async function start(system: CableSystem) {
    const engine = {
      sampleRate: 48_000,
      rig: { rig: parseRig({ speakers: [30, -30].map((azimuth) => ({ azimuth, distance: 1 })) }) },
      status: {
        input: { state: "playing", hasSounded: false, silentSeconds: 0 },
        output: { state: "playing" },
      },
      setInput: vi.fn(),
      openOutput: vi.fn(),
      setPlain: vi.fn(),
    };
    const lines: string[] = [];
    const report = (line: string) => void lines.push(line);
    const route = new CableRoute(system, {
      engine: engine as unknown as RoutedEngine,
      channelMap: ["left", "right"],
      player: choosePlayer("sox"),
      report,
    });
    routes.push(route);
    await route.start();
    const playing: string[] = await engine.openOutput.mock.calls[0][0].argumentsFor(FORMAT);
    return { engine, lines, playing, recording: engine.setInput.mock.calls[0][0].args as string[] };
  }
  async function refusal(system: CableSystem): Promise<string> {
    const message = await start(system).then(String, String);
    await routes.pop()?.stop();
    return message;
  }

  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "earfield-cable-"));
    routes = [];
    for (const name of ["PATH", "HOME"]) vi.stubEnv(name, folder);
  });
  afterEach(async () => {
    for (const route of routes) await route.stop();
    vi.useRealTimers();
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });

  it("says what to install, and asks for the device when it cannot know", async () => {
    expect(await refusal(MACOS)).toContain("brew install sox");
    install("sox", "");
    macHas(macOutput("Speakers", 2, true));
    expect(await refusal(MACOS)).toContain("brew install blackhole-2ch");
    expect(await refusal(WINDOWS)).toContain("vb-audio.com");
    macHas(macOutput("Speakers", 2), macOutput("TV", 2), macOutput("BlackHole 2ch", 2, true));
    expect(await refusal(MACOS)).toContain('--device one of: "Speakers", "TV"');
  });

  it("on Windows it records the cable's far end, and never plays to the default", async () => {
    const names = ["Microsoft Sound Mapper", "CABLE Input (VB-Audio Virtual C", "Headphones (USB)"];
    install(
      "sox",
      names
        .map(
          (name, at) =>
            `sox DBUG waveaudio: Enumerating output device ${String(at - 1).padStart(2)}: "${name}"\r\n`,
        )
        .join(""),
    );
    const { engine, playing, recording } = await start(WINDOWS);
    expect(recording.join("|")).toContain("-t|waveaudio|CABLE Output|");
    expect(playing.join("|")).toContain("-t|waveaudio|Headphones (USB)|");
    expect(engine.setPlain).toHaveBeenCalledWith(true);
    expect(await refusal(WINDOWS)).toContain("already playing");
  });

  it.skipIf(spawnSync("sox", ["--version"]).error)(
    "real SoX keeps the channels of wider devices apart",
    async () => {
      install("sox", "");
      macHas(macOutput("Interface", 4, true), macOutput("BlackHole 16ch", 16));
      const { playing, recording } = await start(MACOS);
      const through = (args: string[], device: string, channels: number, frame: number[]) => {
        // A pipe takes the device's place.
        const words = args.join("|").replace(`coreaudio|${device}`, `f32|-c|${channels}|-`).split("|");
        const { stdout } = spawnSync("sox", words, { input: Float32Array.from(frame), env: { PATH } });
        return [...new Float32Array(Uint8Array.from(stdout).buffer)];
      };
      expect(through(recording, "BlackHole 16ch", 16, [0.5, 0.25, ...Array(14).fill(0.125)])).toEqual([
        0.5, 0.25,
      ]);
      expect(through(playing, "Interface", 4, [0.5, 0.25])).toEqual([0.5, 0.25, 0, 0]);
    },
  );

  it("names the permission once when there are only zeros, and opens again whatever has stopped", async () => {
    install("sox", "");
    macHas(macOutput("Speakers", 2), macOutput("BlackHole 2ch", 2, true));
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const { engine, lines } = await start(MACOS);
    engine.status.input.silentSeconds = 11;
    await vi.advanceTimersByTimeAsync(3000);
    expect(lines.filter((line) => /only zeros.*Microphone/.test(line))).toHaveLength(1);
    engine.status.input.state = engine.status.output.state = "failed";
    await vi.advanceTimersByTimeAsync(1000);
    expect([engine.setInput.mock.calls.length, engine.openOutput.mock.calls.length]).toEqual([2, 2]);
  });
});

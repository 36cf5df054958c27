import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { findPlayer } from "./find-player.ts";
import { choosePlayer } from "./player-commands.ts";

let folder: string | undefined;
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  if (folder) rmSync(folder, { recursive: true, force: true });
});

/** Leaves only these shell scripts on the path. */
function install(programs) {
  folder = mkdtempSync(join(tmpdir(), "earfield-programs-"));
  for (const [name, script] of Object.entries(programs))
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  vi.stubEnv("PATH", folder);
  vi.stubEnv("PULSE_SINK", "out");
}
const pactl = (server) => `printf 'Server Name: ${server}\\n0\\tout\\tdriver\\ts16le 6ch 48000Hz\\n'`;

describe.skipIf(process.platform === "win32")("with stand-ins for the system's programs", () => {
  it.each([
    ["pipewire", { pactl: pactl("PulseAudio (on PipeWire 1.2.7)"), "pw-cat": "", sox: "" }],
    ["pulse", { pactl: pactl("pulseaudio"), "pw-cat": "", "pw-cli": "" }],
    ["alsa", { pactl: "exit 1", aplay: "echo card 0", sox: "" }],
    ["sox", { aplay: "", sox: "" }],
  ])("finds %s", async (name, programs) => {
    install(programs);
    expect((await findPlayer(2)).name).toBe(name);
  });

  it.each([
    [{ pactl: pactl("pulseaudio"), sox: "" }, /needs 8 output channels, and pulse is known to have only 6\./],
    [{ sox: "" }, /sox is known to have only 2/],
    [{}, /No program was found/],
  ])("never finds one that would mix down (%#)", async (programs, message) => {
    install(programs);
    await expect(findPlayer(8)).rejects.toThrow(message);
  });

  it.each([
    ["1.2.7", 3, ["--channel-map=AUX0,AUX1,AUX2", "--playback"]],
    ["1.4.2", 3, ["--raw", "--channel-map=AUX0,AUX1,AUX2,"]],
    ["1.10.0", 4, ["--raw", "--channel-map=AUX0,AUX1,AUX2,AUX3"]],
  ])("suits pw-cat %s with %i channels", async (version, channels, start) => {
    install({ "pw-cat": `echo Compiled with libpipewire ${version}` });
    expect(
      (await choosePlayer("pipewire").argumentsFor({ channels, sampleRate: 48_000 })).slice(0, 2),
    ).toEqual(start);
  });
});

it("names SoX's device on Windows", async () => {
  vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  vi.resetModules();
  const sox = (await import("./player-commands.ts")).choosePlayer("sox");
  expect((await sox.argumentsFor({ channels: 2, sampleRate: 48_000 })).join(" ")).toMatch(
    /- -t waveaudio default$/,
  );
});

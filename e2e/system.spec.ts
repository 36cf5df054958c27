import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { builtCommand } from "./support/browser.ts";
import {
  expectLoop,
  expectQuieterLoop,
  listenUntil,
  noiseLoop,
  renderLoop,
  scaled,
} from "./support/looped-sound.ts";
import { interleave } from "./support/recorder.ts";
import { type Channels, energy, peak } from "./support/signal.ts";
import { hasServer, OFTEN, SERVER_PROGRAMS, SoundDesktop } from "./support/sound-desktop.ts";
import { save } from "./support/sound-files.ts";
import { SystemPlay } from "./support/system-play.ts";

const VIRTUAL = "earfield_system";
const loop = noiseLoop();
const renders = new Map<string, Promise<Channels>>();
const once = (name: string, make: () => Promise<Channels>) =>
  renders.get(name) ?? renders.set(name, make()).get(name);
const cancelled = () => once("still", () => renderLoop("desktop", loop));

for (const kind of ["PulseAudio", "PipeWire"] as const) {
  test.describe(kind, () => {
    test.skip(!hasServer(kind), `needs ${SERVER_PROGRAMS[kind].join(", ")}`);
    let desktop: SoundDesktop;
    let plays: SystemPlay[];
    const launch = (...flags: string[]) => {
      plays.push(new SystemPlay(desktop.env, "desktop", ...flags));
      return plays.at(-1);
    };
    const start = (...flags: string[]) => launch(...flags).started();
    const hears = async (message: string, sound?: Channels) =>
      expectLoop(desktop, "speakers", sound ?? (await cancelled()), message);
    const isSilent = (sink: string) =>
      listenUntil(desktop, sink, { measure: peak, isBelow: 1e-9, message: `silence on ${sink}` });
    const routesAre = (routes: object) => expect.poll(() => desktop.routes(), OFTEN).toEqual(routes);
    const recorded = async () => {
      const [sources, recorders] = await Promise.all([
        desktop.table("sources"),
        desktop.table("source-outputs"),
      ]);
      return recorders.map(([, index]) => sources.find(([each]) => each === index)?.[1]);
    };
    const volumeOf = async (sink: string) =>
      Number(/(\d+) \//.exec(await desktop.pactl("get-sink-volume", sink))[1]);

    test.beforeEach(async () => {
      plays = [];
      desktop = await SoundDesktop.start(kind);
    });
    test.afterEach(async () => {
      for (const play of plays) await play.end("SIGTERM");
      if (test.info().errors.length > 0) console.log(plays.map(({ printed }) => printed).join("\n"));
      await desktop.stop();
    });

    test("another program's sound equals `render`, follows a turn, and gets the device back at Ctrl-C", async () => {
      const before = await desktop.outputs();
      desktop.playForever(interleave(loop));
      await routesAre({ music: "speakers" });
      const play = await start();
      await routesAre({ music: VIRTUAL, earfield: "speakers" });
      await hears("the still head");

      const second = launch();
      expect(await second.end()).toBe(1);
      expect(second.printed.match(/^error.*/gm)).toEqual([
        `error: earfield is already playing this computer's sound, as process ${play.child.pid}. Stop that copy first.`,
      ]);

      play.track(() => [8, -15]);
      await hears(
        "the turned head",
        await once("turned", () =>
          renderLoop("desktop", loop, "--poses", save("poses.csv", "time,y,yaw\n0,0.08,15\n")),
        ),
      );
      expect(await play.end("SIGINT")).toBe(0);
      expect(await desktop.outputs()).toEqual(before);
      await routesAre({ music: "speakers" });
    });

    test("a kill is repaired at once, or by the next start if the watchdog died too", async () => {
      // The server's own choice would be the other one.
      await desktop.setDefault("television");
      const before = await desktop.outputs();
      await (await start()).end("SIGKILL");
      await expect.poll(() => desktop.outputs(), OFTEN).toEqual(before);

      const play = await start();
      const watchdog = execFileSync("pgrep", ["-P", String(play.child.pid), "-f", "earfield-watchdog"]);
      process.kill(Number(watchdog), "SIGKILL");
      await play.end("SIGKILL");
      expect(await desktop.pactl("get-default-sink")).toBe(VIRTUAL);
      const next = await start();
      expect(next.printed).toContain("an earlier run left behind");
      await routesAre({ earfield: "television" });
      await next.end("SIGTERM");
      expect(await desktop.outputs()).toEqual(before);
    });

    test("the volume keys act once, and the device takes their level over but is never turned up", async () => {
      await desktop.pactl("set-sink-volume", "speakers", "50%");
      // A real device's monitor is before its volume, and a null sink's is after it.
      const device = 0.5 ** 3;
      desktop.playForever(interleave(loop));
      const play = await start();
      await desktop.pactl("set-sink-volume", "@DEFAULT_SINK@", "50%");
      await hears("half volume", scaled(await cancelled(), device * 0.5 ** 3));
      expect(await volumeOf("speakers")).toBe(32_768);
      await desktop.pactl("set-sink-mute", "@DEFAULT_SINK@", "1");
      await isSilent("speakers");
      await play.end("SIGHUP");
      expect([await volumeOf("speakers"), await desktop.pactl("get-sink-mute", "speakers")]).toEqual([
        16_384,
        "Mute: yes",
      ]);

      const next = await start();
      expect([await volumeOf(VIRTUAL), await desktop.pactl("get-sink-mute", VIRTUAL)]).toEqual([
        65_536,
        "Mute: yes",
      ]);
      await desktop.pactl("set-sink-mute", "@DEFAULT_SINK@", "0");
      await expect.poll(() => desktop.pactl("get-sink-mute", "speakers"), OFTEN).toBe("Mute: no");
      await desktop.pactl("set-sink-volume", "@DEFAULT_SINK@", "150%");
      await next.end("SIGTERM");
      expect(await volumeOf("speakers")).toBe(16_384);
    });

    test("the app's volume counts once after a loan or --resume, and a kill makes nothing louder", async () => {
      const first = await start();
      await first.ask({ type: "volume", linear: 0.5 ** 3 });
      await first.ask({ type: "borrow", isOn: true });
      expect([(await first.ask({ type: "borrow", isOn: false })).volume, await volumeOf("speakers")]).toEqual(
        [1, 32_768],
      );
      await first.ask({ type: "volume", linear: 0.5 ** 3 });
      await first.end("SIGTERM");

      const next = await start("--resume");
      expect([(await next.ask({ type: "bypass", isOn: false })).volume, await volumeOf("speakers")]).toEqual([
        1, 16_384,
      ]);
      await next.ask({ type: "volume", linear: 0.5 ** 3 });
      await next.end("SIGKILL");
      await expect.poll(() => volumeOf("speakers"), OFTEN).toBe(8192);
    });

    test("it waits for a device that goes, and outlives a new rate and a restart of the server", async () => {
      const command =
        kind === "PipeWire" ? "pipewire" : "pacat --raw --format=float32le --rate={rate} --latency-msec=60";
      const play = await start("--player", command);
      const routes = async () => Object.values(await desktop.routes()).sort();
      desktop.playForever(interleave(loop));
      await desktop.removeSink("speakers");
      await play.says(/Waiting for speakers/);
      await expect.poll(routes, OFTEN).toEqual([VIRTUAL]);

      await desktop.addSink("speakers", { rate: 44_100 });
      const wanted = energy((await cancelled())[0]) / loop[0].length;
      // Resampling twice takes off the top of the noise.
      await listenUntil(desktop, "speakers", {
        measure: ([left]) => Math.abs(10 * Math.log10(energy(left) / left.length / wanted)),
        isBelow: 2,
        message: "the level at another rate",
      });

      await desktop.pactl("set-sink-volume", VIRTUAL, "50%");
      await expect.poll(() => volumeOf(VIRTUAL), OFTEN).toBe(32_768);
      await isSilent("television");
      await desktop.stopServer();
      await play.says(/keeps trying/);
      await desktop.startServer();
      // A recording of the default output would be moved along when the default changes.
      await expect.poll(routes, OFTEN).toEqual(["speakers"]);
      desktop.playForever(interleave(loop));
      await hears("after the restart", scaled(await cancelled(), 0.5 ** 3));
      expect(await routes()).toEqual([VIRTUAL, "speakers"]);
    });

    test("the user's choice of another default stands, and headphones are not cancelled", async () => {
      // A null sink has no sockets, so this pactl adds the line that a sound card would give.
      const [bin, plugged] = [join(desktop.folder, "bin"), join(desktop.folder, "plugged")];
      mkdirSync(bin);
      const real = String(execFileSync("which", ["pactl"])).trim();
      const addPort = String.raw`s/^\tName: speakers$/&\n\tActive Port: analog-output-headphones/`;
      const script = `[ -e ${plugged} ] && [ "$*" = "-- list sinks" ] || exec ${real} "$@"\n${real} "$@" | sed '${addPort}'`;
      writeFileSync(join(bin, "pactl"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
      desktop.env.PATH = `${bin}:${desktop.env.PATH}`;
      const plain = loop;
      desktop.playForever(interleave(loop));
      const play = await start();

      await desktop.addSink("earbuds", { property: "device.form_factor=headphone" });
      await expectQuieterLoop(desktop, "earbuds", plain, "a new device");
      await routesAre({ music: VIRTUAL, earfield: "earbuds" });
      await desktop.removeSink("earbuds");
      await hears("the speakers again");

      writeFileSync(plugged, "");
      // A change of socket is told as a change of the sink.
      await desktop.pactl("set-sink-mute", "speakers", "1");
      await desktop.pactl("set-sink-mute", "speakers", "0");
      await expectQuieterLoop(desktop, "speakers", plain, "a socket of the same device");

      await desktop.setDefault("speakers");
      await routesAre({ music: "speakers" });
      await expect.poll(recorded, OFTEN).toEqual([`${VIRTUAL}.monitor`]);
      await desktop.setDefault(VIRTUAL);
      await routesAre({ music: VIRTUAL, earfield: "speakers" });
      await desktop.setDefault("television");
      await routesAre({ music: "television" });
      await play.end("SIGTERM");
      expect(await desktop.pactl("get-default-sink")).toBe("television");
    });

    test("7.1 is placed by the names of its channels, in whatever order a program sends them", async () => {
      const names = [
        "front-left",
        "front-right",
        "front-center",
        "lfe",
        "rear-left",
        "rear-right",
        "side-left",
        "side-right",
      ];
      const surround = noiseLoop(8);
      const order = [0, 1, 4, 5, 2, 3, 7, 6];
      const expected = once("7.1", () => renderLoop("desktop", surround, "--layout", "7.1"));
      await start("--layout", "7.1");
      desktop.playForever(
        interleave(order.map((at) => surround[at])),
        order.map((at) => names[at]),
      );
      await hears("7.1", await expected);
    });

    test("an equaliser that was the default stays after earfield, and a player that loops is given up", async () => {
      await desktop.removeSink("television");
      await desktop.pactl("load-module", "module-remap-sink", "sink_name=equaliser");
      await desktop.setDefault("equaliser");
      desktop.playForever(interleave(loop));
      const wide = once("wide", () => renderLoop("desktop", loop, "--stereo", "wide"));
      const play = await start("--stereo", "wide");
      await hears("through the equaliser", await wide);
      await play.end("SIGTERM");

      // WirePlumber never links such a player.
      if (kind === "PipeWire") return;
      const looping = await start(
        "--player",
        `pacat --raw --format=float32le --latency-msec=60 --device=${VIRTUAL}`,
      );
      await looping.says(/cannot play this rig/);
      await expect.poll(() => desktop.pactl("get-default-sink"), OFTEN).toBe("equaliser");
    });

    test("a start that cannot play says why, and changes nothing", async () => {
      const before = await desktop.outputs();
      const wide = new SystemPlay(desktop.env, "quad");
      expect([await wide.end(), wide.printed]).toEqual([1, expect.stringMatching(/error: .*4.*2/)]);
      const missing = launch("--player", join(desktop.folder, "absent"));
      expect([await missing.end(), missing.printed]).toEqual([
        1,
        expect.stringMatching(/error: .*was not found/),
      ]);
      expect(await desktop.outputs()).toEqual(before);
    });
  });
}

test("--start-at-login writes this command for the next login, and --no-start-at-login removes it", () => {
  test.skip(process.platform !== "linux", "looks in Linux's folders");
  const home = test.info().outputPath("home");
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [builtCommand, "play", ...args], { env: { HOME: home }, encoding: "utf8" });
  expect(run("absent.json", "--system", "--start-at-login").stderr).toContain("absent.json");
  expect(run("desktop", "song.wav", "--system").stderr).toContain("not a file");
  expect(existsSync(home)).toBe(false);
  const path = /through (.*)\.$/m.exec(
    run("desktop", "--system", "--start-at-login", "--layout", "5.1").stdout,
  )[1];
  expect(readFileSync(path, "utf8")).toContain(
    'main.js" "play" "--resume" "desktop" "--system" "--layout" "5.1"\n',
  );
  run("desktop", "--system", "--no-start-at-login");
  expect(existsSync(path)).toBe(false);
});

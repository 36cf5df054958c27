import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { ENGINE_LIMITS } from "../../../engine/remote-protocol.ts";
import { parseRig } from "../../../rig/parse-rig.ts";
import { serveApp } from "../serve-app.ts";
import { isFromOwnPage } from "../serve-guards.ts";
import { EngineControl } from "./engine-control.ts";
import { KeptSettings } from "./kept-settings.ts";
import { packRig, sha256Of } from "./packed-rig.ts";
import { engineRoute } from "./serve-engine.ts";

const ALLOWED = "http://localhost:5173";
const DESKTOP = parseRig("desktop");
const withHead = (file) => parseRig({ ...DESKTOP, listeners: [{ head: { model: "sofa", file } }] });

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "earfield-engine-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** It keeps its controls and makes no sound. e2e/remote.spec.ts has the real one. */
function standInEngine() {
  const status = {
    output: { state: "playing", channels: 2 },
    input: { kind: "none" },
    poses: [],
    warnings: [],
    volume: 1,
    bypass: false,
    solo: null,
  };
  return {
    status,
    sampleRate: 48_000,
    input: { kind: "none" },
    rig: { rig: DESKTOP },
    readLevels: () => [],
    setVolume: (volume) => Object.assign(status, { volume }),
    soloOutput: (solo) => Object.assign(status, { solo }),
  };
}

async function serve() {
  const folder = newFolder();
  writeFileSync(join(folder, "index.html"), "<head></head>");
  const [engine, loans] = [standInEngine(), []];
  const control = new EngineControl({
    engine,
    rig: { rig: DESKTOP, files: [] },
    rigName: "desktop",
    kept: new KeptSettings("desktop", folder),
    lendDevice: async (isLent) => loans.push(isLent),
    status: () => "",
    system: () => undefined,
    report: () => undefined,
  });
  const routes = [engineRoute(control)];
  const { server, url } = await serveApp({ port: 0, folder, routes, allowedOrigins: [ALLOWED] });
  onTestFinished(() => server.close());
  async function open(options = { origin: new URL(url).origin }) {
    const socket = new WebSocket(`${url}engine`, options);
    const received = [];
    socket.on("message", (data) => received.push(JSON.parse(data)));
    await once(socket, "open");
    onTestFinished(() => socket.terminate());
    const find = async (wanted) => {
      await expect.poll(() => received.some(wanted), { interval: 5, timeout: 10_000 }).toBe(true);
      return received.find(wanted);
    };
    let lastId = 0;
    const ask = async (command) => {
      const id = ++lastId;
      socket.send(JSON.stringify({ ...command, id }));
      return (await find((message) => message.id === id)).fault;
    };
    return { socket, find, ask };
  }
  return { url, folder, engine, loans, open };
}

test("only the server's own page is let in, and no site may frame it", async () => {
  const { url, open } = await serve();
  for (const origin of [ALLOWED, "http://example.test", "null", undefined])
    await expect(open({ origin })).rejects.toThrow("403");
  expect(await (await open()).find(Boolean)).toEqual({ type: "hello", version: 1 });
  const page = await fetch(url);
  expect(await page.text()).toContain('<meta name="earfield-engine" content="1" />');
  expect(page.headers.get("X-Frame-Options")).toBe("DENY");
});

test.each([
  ["127.0.0.1", "localhost:4747", true],
  ["::ffff:127.0.0.1", "127.0.0.1:4747", true],
  ["::1", "[::1]:4747", true],
  ["192.0.2.7", "localhost:4747", false],
  ["::ffff:192.0.2.7", "127.0.0.1:4747", false],
  ["127.0.0.1", "192.0.2.1:4747", false],
  ["127.0.0.1", "rebound.test:4747", false],
  [undefined, "localhost:4747", false],
])("a peer at %s that asks for %s counts as the own page: %s", (remoteAddress, host, isOwn) => {
  expect(isFromOwnPage({ socket: { remoteAddress }, headers: { host, origin: `http://${host}` } })).toBe(
    isOwn,
  );
});

test("a page that cannot be understood is let go, and changes nothing", async () => {
  const { open, engine } = await serve();
  const bed = { layout: "stereo", file: "sound.wav" };
  const bad = [
    { type: "volume", id: 1, linear: ENGINE_LIMITS.volume + 1 },
    { type: "volume", id: 1, linear: null },
    { type: "volume", linear: 0.5 },
    { type: "sound", id: 1, sound: "own", isPlaying: true, placing: { bed } },
    { type: "player", id: 1, program: "cat" },
    null,
  ];
  for (const text of ["", "{", ...bad.map((message) => JSON.stringify(message))]) {
    const { socket, find } = await open();
    const closed = once(socket, "close");
    socket.send(text);
    expect((await find(({ type }) => type === "dismissed")).fault).toMatch(/did not understand/);
    await closed;
  }
  const { socket } = await open();
  socket.send(new Uint8Array(ENGINE_LIMITS.messageBytes + 1));
  await once(socket, "close");
  expect(engine.status.volume).toBe(1);
});

test("a command that cannot be done is answered with its cause, and a rig's names are never paths", async () => {
  const { open, folder } = await serve();
  const { ask, socket } = await open();
  const rig = withHead(join(folder, "index.html"));
  expect(await ask({ type: "rig", rig, files: [] })).toMatch(/did not come with it/);
  const files = [{ name: "a", sha256: sha256Of(""), length: 9 }];
  expect(await ask({ type: "rig", rig, files })).toMatch(/did not arrive whole/);
  expect(await ask({ type: "rig", rig: { speakers: 3 }, files: [] })).toMatch(/speakers/);
  socket.send(new Uint8Array(12));
  expect(await ask({ type: "play-over", channels: 2, sampleRate: 48_000 })).toMatch(/did not arrive whole/);
  expect(await ask({ type: "sound", sound: "file", isPlaying: true, placing: null })).toMatch(
    /does not have/,
  );
  expect(await ask({ type: "solo", output: 2 })).toMatch(/no channel 3/);
  expect(await ask({ type: "login", isOn: true })).toMatch(/--system/);
  expect(await ask({ type: "volume", linear: 0.5 })).toBeUndefined();
});

test("pages share the state, and a page's solo and loan end with it", async () => {
  const { open, engine, loans } = await serve();
  const [one, other] = [await open(), await open()];
  await one.ask({ type: "volume", linear: 0.25 });
  await other.find(({ state }) => state?.volume === 0.25);
  await one.ask({ type: "solo", output: 1 });
  for (const page of [one, other]) await page.ask({ type: "borrow", isOn: true });
  await other.ask({ type: "borrow", isOn: false });
  expect([engine.status.solo, loans]).toEqual([1, [true]]);
  one.socket.terminate();
  await expect.poll(() => [engine.status.solo, loans]).toEqual([null, [true, false]]);
  expect(engine.status.volume).toBe(0.25);
});

test("a kept rig comes back with its files, and outlasts a change of volume or of RIG", async () => {
  const folder = newFolder();
  const kept = new KeptSettings("desktop", folder);
  await kept.update({ rig: await packRig(withHead("old.sofa"), () => Uint8Array.of(9)) });
  const rig = await packRig(withHead("../mine.sofa"), () => Uint8Array.of(1, 2, 3));
  await kept.update({ rig });
  await kept.update({ volume: 0.5 });
  await new KeptSettings("other.json", folder).update({ rig: { rig: DESKTOP, files: [] } });
  expect(await new KeptSettings("desktop", folder).read()).toEqual({ rig, volume: 0.5 });
  expect(readdirSync(dirname(kept.path)).sort()).toEqual([rig.files[0].sha256, "kept.json"]);
});

test("kept settings from a newer version are left alone, and damaged ones are copied aside", async () => {
  const kept = new KeptSettings("desktop", newFolder());
  await kept.update({ volume: 1 });
  writeFileSync(kept.path, '{"version":2}');
  await expect(kept.update({ volume: 2 })).rejects.toThrow(/newer earfield/);
  expect(readFileSync(kept.path, "utf8")).toBe('{"version":2}');
  writeFileSync(kept.path, "{");
  await expect(kept.read()).rejects.toThrow(/damaged/);
  await kept.update({ volume: 2 });
  expect(readdirSync(dirname(kept.path)).join()).toContain("unreadable");
});

import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { seededRandom } from "../../../test-support/random.ts";
import { openTrackPacket, oscPacket } from "../../../test-support/tracker-messages.ts";
import { createNetworkTracker } from "../../devices/network-tracker.ts";
import { LIMITS } from "../../limits.ts";
import { createAllowance, listenForTrackers } from "../udp-listener.ts";
import { serveApp } from "./serve-app.ts";
import { isAddressedTo } from "./serve-guards.ts";
import { addSocketRoutes } from "./serve-sockets.ts";
import { bridgeTrackers } from "./serve-trackers.ts";

const folder = mkdtempSync(join(tmpdir(), "earfield-trackers-"));
writeFileSync(join(folder, "index.html"), "");
const sender = createSocket("udp4");
const send = (port, bytes) => new Promise((sent) => sender.send(bytes, port, "127.0.0.1", sent));
const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 10 });
vi.stubGlobal("WebSocket", WebSocket);
afterAll(() => {
  sender.close();
  rmSync(folder, { recursive: true });
});

async function start({ ports = [0], port = 0, oscTurn, onNote, ...options } = {}) {
  const { route, udp } = await bridgeTrackers({ ports, oscTurn, onNote });
  const clients = [];
  const connect = (client) => clients.push(client) && route.connect(client);
  const { server, url } = await serveApp({ port, folder, routes: [{ ...route, connect }], ...options });
  const stop = () => {
    udp.close();
    server.close();
    for (const client of clients) client.terminate();
  };
  onTestFinished(stop);
  return { url, port: server.address().port, udpPorts: udp.ports, clients, stop };
}

/** The open socket, or the HTTP status that refused it. */
function connect(port, options = {}, path = "/trackers") {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`, options);
  return new Promise((resolve) => {
    socket.on("open", () => resolve(socket));
    socket.on("error", ({ message }) => resolve(Number(message.match(/\d+$/))));
  });
}

async function follow(options) {
  const tracker = createNetworkTracker(options);
  onTestFinished(() => tracker.stop());
  const yaws = [];
  tracker.subscribe(({ pose }) => yaws.push(pose.yaw));
  await until(() => expect(tracker.message).not.toContain("first pose"));
  return { tracker, yaws };
}

test("either protocol on any port reaches the tracker that asked for that port", async () => {
  const { url, udpPorts } = await start({ ports: [0, 0] });
  const [one, two] = await Promise.all(udpPorts.map((port) => follow({ url, port })));
  expect(one.tracker.message).toBe(`Send OpenTrack or OSC to 127.0.0.1, UDP port ${udpPorts[0]}.`);
  await send(udpPorts[0], openTrackPacket(0, 0, 0, -10, 0, 0));
  await send(udpPorts[0], oscPacket("/ypr", 20, 0, 0));
  await send(udpPorts[1], oscPacket("/adm/lis/ypr", 30, 0, 0));
  await until(() => expect([one.yaws, two.yaws]).toEqual([[10, 20], [30]]));
  expect((await follow({ url, port: 1 })).tracker).toMatchObject({
    state: "failed",
    message: expect.stringContaining("--udp 1"),
  });
});

test("the server's switch holds for every page that has not set its own", async () => {
  const { url, udpPorts } = await start({ oscTurn: "scene" });
  const pages = await Promise.all(
    [{}, { oscTurn: "head" }, { senderInverts: false }].map((own) => follow({ url, ...own })),
  );
  await send(udpPorts[0], oscPacket("/ypr", 20, 0, 0));
  await until(() => expect(pages.map(({ yaws }) => Math.round(yaws[0]))).toEqual([-20, 20, 20]));
  expect(() => createNetworkTracker({ url, oscTurn: "inverse" })).toThrow(/Give "head" or "scene"/);
});

test.each([
  [oscPacket("/head/pose", 1, 2, 3), /unknown address "\/head\/pose".*Send poses to \/ypr/],
  [oscPacket("/quaternion", 1, 2, 3), /"\/quaternion".*is 3. Send 4/],
])("OSC that holds no pose gets one note, in the terminal and on every page (%#)", async (stray, words) => {
  const notes = [];
  const { url, udpPorts } = await start({ onNote: (text) => notes.push(text) });
  const early = await follow({ url });
  for (const packet of [oscPacket("/adm/lis/ypr"), stray, stray, oscPacket("/other", 1)])
    await send(udpPorts[0], packet);
  await until(() => expect(early.tracker.message).toMatch(words));
  const late = await follow({ url });
  await until(() => expect(late.tracker.message).toMatch(words));
  await send(udpPorts[0], oscPacket("/ypr", 7, 0, 0));
  await until(() => expect(early.yaws).toEqual([7]));
  expect(notes).toEqual([expect.stringMatching(words)]);
});

test("a tracker waits for a missing server, and outlives a restart", async () => {
  const first = await start();
  const { tracker, yaws } = await follow({ url: first.url });
  first.stop();
  await until(() => expect(tracker.state).toBe("lost"));
  const late = await follow({ url: first.url });
  expect(late.tracker).toMatchObject({ state: "failed", message: expect.stringContaining("earfield serve") });
  const { udpPorts } = await start({ port: first.port });
  await until(() => expect([tracker.state, late.tracker.state]).toEqual(["waiting", "waiting"]));
  await send(udpPorts[0], oscPacket("/ypr", 5, 0, 0));
  await until(() => expect([yaws, late.yaws]).toEqual([[5], [5]]));
});

test("malformed and oversized packets are dropped, and poses still arrive", async () => {
  const { url, udpPorts } = await start();
  const { yaws } = await follow({ url });
  const random = seededRandom(5);
  for (const length of [0, 1, 47, 48, 49, 500, 9000])
    await send(
      udpPorts[0],
      Uint8Array.from({ length }, () => 256 * random()),
    );
  await send(udpPorts[0], oscPacket("/ypr", Number.NaN, 0, 0));
  await send(udpPorts[0], oscPacket("/ypr", 7, 0, 0));
  await until(() => expect(yaws).toEqual([7]));
});

test("packets past the limit are dropped until time has passed", async () => {
  const clock = vi.spyOn(performance, "now").mockReturnValue(1000);
  onTestFinished(() => clock.mockRestore());
  const yaws = [];
  const udp = await listenForTrackers({ ports: [0] }, ({ packet }) => yaws.push(packet.values[3]));
  onTestFinished(udp.close);
  for (let count = 0; count < LIMITS.maxPacketsPerSecond; count++) {
    await send(udp.ports[0], openTrackPacket(0, 0, 0, 1, 0, 0));
    await new Promise(setImmediate);
  }
  expect(yaws).toHaveLength(LIMITS.maxPacketsPerSecond / 4);
  clock.mockReturnValue(1100);
  await send(udp.ports[0], openTrackPacket(0, 0, 0, 2, 0, 0));
  await until(() => expect(yaws.at(-1)).toBe(2));

  const allow = createAllowance(100);
  expect(Array.from({ length: 10_000 }, (_, ms) => allow(ms)).filter(Boolean).length).toBeCloseTo(1025, -1);
});

test("the upgrade checks Host, Origin and path", async () => {
  const { port } = await start({ allowedOrigins: ["http://localhost:5173"] });
  for (const origin of [undefined, `http://127.0.0.1:${port}`, "http://localhost:5173"]) {
    expect(await connect(port, { origin })).toBeInstanceOf(WebSocket);
  }
  for (const origin of [
    "http://site.example",
    "null",
    "http://localhost:5174",
    `http://127.0.0.1:${port}.example`,
  ]) {
    expect(await connect(port, { origin })).toBe(403);
  }
  const host = `site.example:${port}`;
  expect(await connect(port, { origin: `http://${host}`, headers: { host } })).toBe(403);
  expect(await connect(port, {}, "/other")).toBe(404);
});

test.each([
  ["127.0.0.1", "[::1]:80", true],
  ["127.0.0.1", "192.0.2.7", false],
  ["127.0.0.1", undefined, false],
  ["0.0.0.0", "192.0.2.7:4747", true],
  ["0.0.0.0", "site.example", false],
  ["studio.example", "Studio.example:4747", true],
])("listening on %s, Host %s is accepted: %s", (listeningOn, host, accepted) => {
  expect(isAddressedTo(listeningOn, { headers: { host } })).toBe(accepted);
});

test("clients past the limit are refused, and one that sends too much gives up its place", async () => {
  const { port } = await start();
  const sockets = await Promise.all(Array.from({ length: LIMITS.maxTrackerClients }, () => connect(port)));
  expect(await connect(port)).toBe(503);
  sockets[0].send("x".repeat(10_000));
  await once(sockets[0], "close");
  await until(async () => expect(await connect(port)).toBeInstanceOf(WebSocket));
});

test("a client that stops reading is dropped, and the others go on", async () => {
  const { url, port, udpPorts, clients } = await start();
  (await connect(port)).pause();
  const { yaws } = await follow({ url });
  // Stands for minutes of unread poses.
  clients[0].send(new Uint8Array(2 ** 25));
  await send(udpPorts[0], oscPacket("/ypr", 7, 0, 0));
  await until(() => expect([clients[0].readyState, yaws]).toEqual([WebSocket.CLOSED, [7]]));
});

test("a client that answers no pings is dropped", async () => {
  const server = createServer();
  onTestFinished(() => server.close());
  addSocketRoutes(
    server,
    [{ path: "/trackers", maxClients: 1, maxMessageBytes: 1, connect() {} }],
    () => true,
    50,
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const [code] = await once(await connect(server.address().port, { autoPong: false }), "close");
  expect(code).toBe(1006);
});

test("a busy usual port is a note, and a busy chosen port is an error", async () => {
  const [busy] = (await start()).udpPorts;
  const udp = await listenForTrackers({ usualPorts: [busy, 0] }, () => {});
  onTestFinished(udp.close);
  expect(udp).toMatchObject({
    host: "127.0.0.1",
    ports: [expect.any(Number)],
    notes: [expect.stringContaining(`${busy} is in use`)],
  });
  await expect(listenForTrackers({ ports: [0, busy] }, () => {})).rejects.toThrow(
    "Choose another with --udp",
  );
});

import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { choosePlayer } from "../players/player-commands.ts";
import { serveApp } from "./serve-app.ts";
import { playerRoute } from "./serve-player.ts";

const FORMAT = { channels: 3, sampleRate: 44_100 };
const script = (code) => `"${process.execPath}" -e "${code}" {channels} {rate}`;

async function serve(command) {
  const folder = mkdtempSync(join(tmpdir(), "earfield-player-"));
  writeFileSync(join(folder, "index.html"), "app");
  const logged = [];
  const routes = [playerRoute(choosePlayer(command), (line) => logged.push(line))];
  const { server, url } = await serveApp({ port: 0, folder, routes });
  onTestFinished(() => {
    server.close();
    rmSync(folder, { recursive: true });
  });
  async function open(format = FORMAT) {
    const socket = new WebSocket(`${url}player`);
    onTestFinished(() => socket.terminate());
    const received = [];
    socket.on("message", (data) => received.push(JSON.parse(data)));
    await once(socket, "open");
    socket.send(JSON.stringify({ type: "start", ...format }));
    const next = async (type) => {
      const find = () => received.find((message) => message.type === type);
      await expect.poll(find, { timeout: 15_000 }).toBeDefined();
      return find();
    };
    return { socket, next };
  }
  return { url, open, logged };
}

test("a missing player is named, and the server lives on", async () => {
  const { url, open, logged } = await serve("earfield-no-such-player -c {channels}");
  const { message } = await (await open()).next("failed");
  expect(message).toMatch(/"earfield-no-such-player" was not found. Give --player jack/);
  expect(logged).toEqual([message]);
  expect((await fetch(url)).headers.get("Earfield-Player")).toBe("1");
});

test("a player that dies while playing is quoted, and can be started again", {
  timeout: 40_000,
}, async () => {
  const { open } = await serve(
    script(
      "process.stdin.on('data', (d) => { if (d.some(Boolean)) { console.error('unplugged', ...process.argv.slice(1)); process.exit(3); } })",
    ),
  );
  for (let attempt = 0; attempt < 2; attempt++) {
    const { socket, next } = await open();
    await next("status");
    for (let block = 0; block < 80; block++) socket.send(new Float32Array(3 * 256).fill(0.1));
    expect((await next("failed")).message).toMatch(/stopped \(exit code 3\).*last words: unplugged 3 44100$/);
  }
});

test("the newest page takes over, and the other is told", { timeout: 40_000 }, async () => {
  const { open } = await serve(script("process.stdin.resume()"));
  const first = await open();
  await first.next("status");
  const second = await open();
  expect((await first.next("failed")).message).toMatch(/Another page/);
  expect(await second.next("status")).toMatchObject({ state: "waiting", underruns: 0 });
});

test.each([{ channels: "2 --verbose" }, { channels: 129 }, { channels: 1.5 }, { sampleRate: 0 }])(
  "the format %j starts nothing",
  async (bad) => {
    const { open, logged } = await serve("earfield-no-such-player");
    expect((await (await open({ ...FORMAT, ...bad })).next("failed")).message).toMatch(/did not understand/);
    expect(logged).toEqual([]);
  },
);

test("a command is split into words, with no shell", async () => {
  const player = choosePlayer(`"C:\\My Tools\\play" -c{channels} --name='a $b' {rate}`);
  expect(player.program).toBe("C:\\My Tools\\play");
  expect(await player.argumentsFor(FORMAT)).toEqual(["-c3", "--name=a $b", "44100"]);
  expect(() => choosePlayer("a | b")).toThrow(/without a shell/);
  expect(() => choosePlayer('a "b')).toThrow(/unclosed quote/);
  expect(() => choosePlayer(" ")).toThrow(/empty/);
});

import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { on, once } from "node:events";
import { WebSocket } from "ws";
import { commandPath } from "./build.ts";

type Message = Record<string, unknown>;

const SILENT_PLAYER = `"${process.execPath}" -e "process.stdin.resume()" {channels} {rate}`;
const REQUESTS = ["GET /", "HEAD /", "GET /index.html", "GET /absent", "POST /"];
/** x, y, z, yaw, pitch and roll. */
const OPENTRACK_PACKET = new Uint8Array(Float64Array.of(1, 2, 3, 10, 20, 30).buffer);
/** "/yaw" with the float 30. */
const OSC_PACKET = Buffer.from("/yaw\0\0\0\0,f\0\0\x41\xf0\0\0", "latin1");
/** Two channels of 256 float32 frames. */
const AUDIO_BLOCK = new Float32Array(2 * 256);

/** For values that differ from run to run. */
const withTypesFor = (message: Message, ...keys: string[]): Message => ({
  ...message,
  ...Object.fromEntries(keys.map((key) => [key, typeof message[key]])),
});

function openRoute(url: string, path: string): { socket: WebSocket; next(): Promise<Message> } {
  const socket = new WebSocket(new URL(path, url.replace("http", "ws")));
  const messages = on(socket, "message");
  return { socket, next: async () => JSON.parse((await messages.next()).value[0]) };
}

async function askOverHttp(url: string): Promise<Message> {
  const answers: Message = {};
  for (const request of REQUESTS) {
    const [method, path] = request.split(" ");
    const response = await fetch(new URL(path, url), { method });
    await response.arrayBuffer();
    const { status, headers } = response;
    const type = headers.get("Content-Type")?.split(";")[0];
    answers[request] = { status, type, player: headers.get("Earfield-Player") };
  }
  return answers;
}

async function hearTrackers(url: string): Promise<Message> {
  const { socket, next } = openRoute(url, "/trackers");
  const greeting = await next();
  const ports = greeting.udpPorts as number[];
  const sender = createSocket("udp4");
  const relay = async (packet: Uint8Array): Promise<Message> => {
    sender.send(packet, ports[0], "127.0.0.1");
    return withTypesFor(await next(), "port", "timeMs");
  };
  const [opentrack, osc] = [await relay(OPENTRACK_PACKET), await relay(OSC_PACKET)];
  sender.close();
  socket.close();
  return { greeting: { ...greeting, udpPorts: ports.map((port) => typeof port) }, opentrack, osc };
}

async function playSilence(url: string): Promise<Message> {
  const { socket, next } = openRoute(url, "/player");
  const greeting = withTypesFor(await next(), "name");
  socket.send(JSON.stringify({ type: "start", channels: 2, sampleRate: 48_000 }));
  socket.send(AUDIO_BLOCK);
  socket.send(JSON.stringify({ type: "pause" }));
  const status = withTypesFor(await next(), "state", "delaySeconds", "underruns");
  socket.close();

  const stranger = openRoute(url, "/player");
  await stranger.next();
  stranger.socket.send("{}");
  return { greeting, status, refusal: withTypesFor(await stranger.next(), "message") };
}

/** Starts the server, as the default command, and notes what each route answers. */
export async function describeRoutes(root: string): Promise<Message> {
  const words = ["--port", "0", "--udp", "0", "--player", SILENT_PLAYER];
  const server = spawn(process.execPath, [commandPath(root), ...words], { timeout: 50_000 });
  const closed = once(server, "close");
  try {
    const [printed] = await Promise.race([once(server.stdout, "data"), closed]);
    const url = /http:\S+/.exec(String(printed))?.[0];
    if (!url) throw new Error(`The server printed no address. ${server.stderr.read()}`);
    return {
      http: await askOverHttp(url),
      "/trackers": await hearTrackers(url),
      "/player": await playSilence(url),
    };
  } finally {
    server.kill();
    await closed;
  }
}

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { serveApp } from "./serve-app.ts";

const scratch = mkdtempSync(join(tmpdir(), "earfield serve "));
const folder = join(scratch, "app");
mkdirSync(folder);
writeFileSync(join(folder, "index.html"), "<h1>app</h1>");
writeFileSync(join(folder, "main.js"), "export {}");
writeFileSync(join(scratch, "app-notes.txt"), "not part of the app");
afterAll(() => rmSync(scratch, { recursive: true }));

async function start(options = {}) {
  const { server, url } = await serveApp({ port: 0, folder, ...options });
  onTestFinished(() => server.close());
  const get = (path, settings = {}) =>
    new Promise((resolve, reject) => {
      const read = async (reply) =>
        resolve({ status: reply.statusCode, type: reply.headers["content-type"], body: await text(reply) });
      request(url, { path, agent: false, ...settings }, read)
        .on("error", reject)
        .end();
    });
  return { ...server.address(), get };
}

test("serves the app's files on loopback, with their types", async () => {
  const { address, get } = await start();
  expect(address).toBe("127.0.0.1");
  expect(await get("/?rig=desktop")).toMatchObject({ status: 200, body: "<h1>app</h1>" });
  expect(await get("/main.js")).toMatchObject({ status: 200, type: "text/javascript" });
  expect(await get("/main.js", { headers: { range: "bytes=5-2" } })).toMatchObject({ body: "export {}" });
});

test.each(["/../app-notes.txt", "/%2e%2e/app-notes.txt", "/..\\app-notes.txt", "/%", "/%00", "/missing"])(
  "%s is not found",
  async (path) => {
    expect((await (await start()).get(path)).status).toBe(404);
  },
);

test("answers only reads that are addressed to this computer", async () => {
  const { get, port } = await start();
  expect((await get("/", { headers: { host: `localhost:${port}` } })).status).toBe(200);
  expect((await get("/", { headers: { host: `localhost.example:${port}` } })).status).toBe(403);
  expect((await get("/", { method: "POST" })).status).toBe(405);
});

test("moves on from a busy default port, but not from a chosen one", async () => {
  const { port } = await start();
  await expect(start({ port })).rejects.toThrow(`Port ${port} is in use`);
  const other = await start({ port, orAnother: true });
  expect(other.port).not.toBe(port);
  expect((await other.get("/")).status).toBe(200);
});

test("says how to build a missing app", async () => {
  await expect(start({ folder: scratch })).rejects.toThrow("npm run build");
});

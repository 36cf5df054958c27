import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { open, readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { lacksPosix, makeNamedPipe } from "../../../test-support/posix.ts";
import { writeOutputFile } from "./output-file.ts";

let folder = "";
const at = (name) => join(folder, name);
const read = (name) => fs.readFileSync(at(name), "utf8");
const writing = (contents) => (write) => write(Buffer.from(contents));
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "earfield-"));
  fs.writeFileSync(at("a"), "old");
});
afterEach(() => {
  vi.restoreAllMocks();
  fs.rmSync(folder, { recursive: true });
});

function expectUntouched() {
  expect(fs.readdirSync(folder)).toEqual(["a"]);
  expect(read("a")).toBe("old");
}

const startWriter = (code) =>
  spawn(process.execPath, [
    ...["--import", "tsx", "--input-type=module", "-e"],
    `import { writeOutputFile } from ${JSON.stringify(new URL("output-file.ts", import.meta.url))};\n${code}`,
    at("a"),
  ]);

it("leaves the old file, and nothing else, if the disk fills half way", async () => {
  const handle = await open(at("a"));
  await handle.close();
  const full = Object.assign(new Error("ENOSPC"), { code: "ENOSPC", syscall: "write" });
  const filling = async (write) => {
    await write(Buffer.from("half"));
    vi.spyOn(Object.getPrototypeOf(handle), "writeFile").mockRejectedValue(full);
    await write(Buffer.from("more"));
  };
  await expect(writeOutputFile(at("a"), filling)).rejects.toThrow(
    `Cannot write ${at("a")}: the disk is full. Free some space, or use another disk.`,
  );
  expectUntouched();
});

it.skipIf(lacksPosix)(
  "says once that SIGTERM left the file alone, after writing to a standard output that is a socket",
  async () => {
    const child = startWriter(`
    await writeOutputFile("/dev/stdout", (write) => write(Buffer.from("sound")));
    await writeOutputFile(process.argv[1], async (write) => {
      await write(Buffer.from("half"));
      process.kill(process.pid, "SIGTERM");
      await new Promise((done) => setTimeout(done, 30_000));
    });`);
    expect(await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")])).toEqual([
      "sound",
      `Stopped. Nothing was written to ${at("a")}.\n`,
      [null, "SIGTERM"],
    ]);
    expectUntouched();
  },
);

it.each([0o600, 0o666])("keeps the mode of the file that it replaces (%#)", async (mode) => {
  fs.chmodSync(at("a"), mode);
  await writeOutputFile(at("a"), writing("new"));
  expect([read("a"), fs.statSync(at("a")).mode & 0o777]).toEqual(["new", mode]);
});

it("writes through a link to a file that is yet to be made, with the usual mode", async () => {
  fs.symlinkSync("b", at("link"));
  await writeOutputFile(at("link"), writing("new"));
  expect([read("b"), fs.readlinkSync(at("link"))]).toEqual(["new", "b"]);
  expect(fs.statSync(at("b")).mode).toBe(fs.statSync(at("a")).mode);
});

it("refuses a loop of links", async () => {
  fs.symlinkSync("loop", at("loop"));
  await expect(writeOutputFile(at("loop"), writing("new"))).rejects.toThrow(/round in a loop/);
});

it.skipIf(lacksPosix)("writes into a named pipe, which stays one", async () => {
  makeNamedPipe(at("pipe"));
  const [heard] = await Promise.all([
    readFile(at("pipe"), "utf8"),
    writeOutputFile(at("pipe"), writing("new")),
  ]);
  expect([heard, fs.statSync(at("pipe")).isFIFO()]).toEqual(["new", true]);
});

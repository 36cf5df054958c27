import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { desktopEntry, launchdAgent, systemdUnit, windowsScript } from "./login-entries.ts";
import { type Account, startAtLogin, startsAtLogin, stopStartingAtLogin } from "./start-at-login.ts";

const root = mkdtempSync(join(tmpdir(), "earfield-login-"));
afterAll(() => rmSync(root, { recursive: true }));

const AWKWARD = "my 100%h $HOME `a` <b> & é\\";
const command = { words: [process.execPath, "play", AWKWARD], folder: "/home/a 5%" };
const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );

it.each([
  ["linux", true, /earfield\.service$/, 2],
  ["linux", false, /autostart.earfield\.desktop$/, 1],
  ["darwin", false, /LaunchAgents.earfield\.play\.plist$/, 1],
  ["win32", false, /Startup.earfield\.cmd$/, 1],
] as const)(
  "on %s (systemd: %s) the entry is made, replaced and removed",
  async (platform, hasSystemd, place, files) => {
    const account: Account = { platform, hasSystemd, home: mkdtempSync(join(root, "home-")), env: {} };
    await stopStartingAtLogin(account);
    await startAtLogin({ ...command, words: ["/bin/earlier"] }, { ...account, hasSystemd: !hasSystemd });
    const path = await startAtLogin(command, account);
    expect([path, startsAtLogin(account), filesIn(account.home).length]).toEqual([
      expect.stringMatching(place),
      true,
      files,
    ]);

    await expect(startAtLogin({ ...command, folder: "/a\nExecStart=b" }, account)).rejects.toThrow(
      /line break/,
    );
    expect(readFileSync(path, "utf8")).toContain("play");
    await stopStartingAtLogin(account);
    expect([startsAtLogin(account), filesIn(account.home)]).toEqual([false, []]);
  },
);

it("the user's words stay words in each format", () => {
  expect(systemdUnit(command)).toContain('"play" "my 100%%h $$HOME `a` <b> & é\\\\"\n');
  expect(systemdUnit(command)).toContain("WorkingDirectory=/home/a 5%%/\n");
  expect(desktopEntry(command)).toContain('"play" "my 100%%h \\\\$HOME \\\\`a\\\\` <b> & é\\\\\\\\"\n');
  expect(launchdAgent(command, "/bin")).toContain("<string>my 100%h $HOME `a` &lt;b&gt; &amp; é\\</string>");
  expect(windowsScript(command)).toContain('"play" "my 100%%h $HOME `a` <b> & é\\\\"\r\n');
  expect(() => windowsScript({ ...command, words: ['a" & b'] })).toThrow(/double quote/);
});

it.skipIf(spawnSync("python3", ["--version"]).error)(
  "Python's reader of property lists gets the words back",
  () => {
    const path = join(root, "agent.plist");
    writeFileSync(path, launchdAgent(command, "/bin"));
    const script = "import json,plistlib,sys; print(json.dumps(plistlib.load(open(sys.argv[1],'rb'))))";
    const read = JSON.parse(spawnSync("python3", ["-c", script, path], { encoding: "utf8" }).stdout);
    expect([read.ProgramArguments, read.WorkingDirectory]).toEqual([command.words, command.folder]);
  },
);

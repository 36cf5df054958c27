import { existsSync } from "node:fs";
import * as disk from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { accessing } from "../terminal/report.ts";
import {
  checkLoginCommand,
  desktopEntry,
  LAUNCHD_LABEL,
  type LoginCommand,
  launchdAgent,
  systemdUnit,
  windowsScript,
} from "./login-entries.ts";

export interface Account {
  platform: NodeJS.Platform;
  home: string;
  env: NodeJS.ProcessEnv;
  hasSystemd: boolean;
}

interface Entry {
  path: string;
  /** The link that `systemctl enable` would make. */
  link?: string;
  textOf(command: LoginCommand): string;
}

const thisAccount = (): Account => ({
  platform: process.platform,
  home: homedir(),
  env: process.env,
  hasSystemd: existsSync("/run/systemd/system"),
});

/** Every entry that may have been made here. The first is the one to make. */
function entriesOf({ platform, home, env, hasSystemd }: Account): Entry[] {
  if (platform === "darwin") {
    const path = join(home, "Library/LaunchAgents", `${LAUNCHD_LABEL}.plist`);
    return [{ path, textOf: (command) => launchdAgent(command, env.PATH ?? "") }];
  }
  if (platform === "win32") {
    const data = env.APPDATA || join(home, "AppData/Roaming");
    const path = join(data, "Microsoft/Windows/Start Menu/Programs/Startup/earfield.cmd");
    return [{ path, textOf: windowsScript }];
  }
  const config = env.XDG_CONFIG_HOME || join(home, ".config");
  const unit = {
    path: join(config, "systemd/user/earfield.service"),
    link: join(config, "systemd/user/default.target.wants/earfield.service"),
    textOf: systemdUnit,
  };
  const autostart = { path: join(config, "autostart/earfield.desktop"), textOf: desktopEntry };
  return hasSystemd ? [unit, autostart] : [autostart, unit];
}

async function remove({ path, link }: Entry): Promise<void> {
  for (const each of link ? [link, path] : [path])
    await accessing("write", each, () => disk.rm(each, { force: true }));
}

export const startsAtLogin = (account = thisAccount()): boolean =>
  entriesOf(account).some(({ path, link }) => existsSync(link ?? path));

/** Runs `command` from the next login on, in place of any earlier one. Resolves to the file that says so. */
export async function startAtLogin(command: LoginCommand, account = thisAccount()): Promise<string> {
  checkLoginCommand(command);
  const [{ path, link, textOf }, ...others] = entriesOf(account);
  const text = textOf(command);
  await accessing("write", path, async () => {
    await disk.mkdir(dirname(link ?? path), { recursive: true });
    const draft = `${path}.partial`;
    try {
      await disk.writeFile(draft, text);
      await disk.rename(draft, path);
    } finally {
      await disk.rm(draft, { force: true });
    }
    if (!link) return;
    await disk.rm(link, { force: true });
    await disk.symlink(path, link);
  });
  for (const other of others) await remove(other);
  return path;
}

/** A copy that is running plays on. */
export async function stopStartingAtLogin(account = thisAccount()): Promise<void> {
  for (const entry of entriesOf(account)) await remove(entry);
}

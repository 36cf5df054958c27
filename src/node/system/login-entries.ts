// The files that start a command at login. Each format quotes in its own way, and no word may become syntax.
import { EarfieldError } from "../../errors.ts";

export interface LoginCommand {
  /** The program's full path, and then its arguments. */
  words: string[];
  /** Where it runs, which gives relative paths their meaning. */
  folder: string;
}

function refuse({ words, folder }: LoginCommand, forbidden: RegExp, what: string): void {
  const word = [...words, folder].find((each) => forbidden.test(each));
  if (word === undefined) return;
  throw new EarfieldError(`A login entry cannot hold ${what}, as in ${JSON.stringify(word)}. Rename it.`);
}

export const checkLoginCommand = (command: LoginCommand): void =>
  refuse(command, /\p{Cc}/u, "a line break or another control character");

/** systemd.service(5), "Command lines". Variables are expanded in the arguments, but not in the program. */
export function systemdUnit({ words: [program, ...args], folder }: LoginCommand): string {
  const literal = (text: string): string => text.replaceAll("%", "%%");
  const quote = (word: string): string => `"${literal(word).replace(/["\\]/g, "\\$&")}"`;
  const line = [program, ...args.map((word) => word.replaceAll("$", "$$$$"))].map(quote).join(" ");
  // The last slash keeps a space or a backslash off the end of the line.
  return `[Unit]
Description=earfield, for all the computer's sound
After=pipewire-pulse.service pulseaudio.service
StartLimitIntervalSec=120
StartLimitBurst=10

[Service]
WorkingDirectory=${literal(folder)}/
ExecStart=${line}
KillMode=mixed
Restart=on-failure
RestartSec=3

[Install]
WantedBy=default.target
`;
}

/** The Desktop Entry Specification, "The Exec key". A word is quoted first, and then escaped as any string is. */
export function desktopEntry({ words, folder }: LoginCommand): string {
  const asString = (text: string): string => text.replaceAll("\\", "\\\\");
  const quote = (word: string): string => `"${word.replace(/["`$\\]/g, "\\$&").replaceAll("%", "%%")}"`;
  return `[Desktop Entry]
Type=Application
Name=earfield
Path=${asString(folder)}
Exec=${asString(words.map(quote).join(" "))}
Terminal=false
`;
}

export const LAUNCHD_LABEL = "earfield.play";

/** launchd.plist(5). An agent's own PATH lacks the folders that hold SoX, so it is given the user's. */
export function launchdAgent({ words, folder }: LoginCommand, searchPath: string): string {
  const text = (value: string): string =>
    `<string>${value.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")}</string>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key>${text(LAUNCHD_LABEL)}
  <key>ProgramArguments</key><array>${words.map(text).join("")}</array>
  <key>WorkingDirectory</key>${text(folder)}
  <key>EnvironmentVariables</key><dict><key>PATH</key>${text(searchPath)}</dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ProcessType</key><string>Interactive</string>
</dict>
</plist>
`;
}

/** Within quotes cmd.exe expands only %. The program itself halves the backslashes before a closing quote. */
export function windowsScript(command: LoginCommand): string {
  refuse(command, /"/, "a double quote on Windows");
  const quote = (word: string): string => `"${word.replaceAll("%", "%%").replace(/\\+$/, "$&$&")}"`;
  return [
    "@echo off",
    "setlocal DisableDelayedExpansion",
    "chcp 65001 >nul",
    `start "earfield" /min /d ${[command.folder, ...command.words].map(quote).join(" ")}`,
    "",
  ].join("\r\n");
}

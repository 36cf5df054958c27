import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type LaunchOptions } from "@playwright/test";

const NAMES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "chrome.exe",
];
const USUAL_PLACES = [
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];

/** Chromium heeds only the last --disable-features, so Playwright's own are repeated here. */
const DISABLED_FEATURES = [
  ...["AimEnabled", "AvoidCorsURLLoaderRestartOnRedirect", "AvoidUnnecessaryBeforeUnloadCheckSync"],
  ...["DestroyProfileOnBrowserClose", "HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades", "LensOverlay"],
  ...["MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PaintHolding", "PreconnectToSearch"],
  ...["TcpPortRandomizationWin", "ThirdPartyStoragePartitioning"],
  // Even unseen, each window would spend a second of processor time on its address bar's pop-ups.
  ...["WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "WebUIOmniboxPopup"],
  "SpareRendererForSitePerProcess",
];

/** EARFIELD_CHROMIUM (or CHROME_PATH), else a Chromium on this machine, else where Playwright puts its own. */
export function chromiumPath(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const setting = process.env.EARFIELD_CHROMIUM || process.env.CHROME_PATH;
  return setting || ([...onPath, ...USUAL_PLACES].find(existsSync) ?? chromium.executablePath());
}

/** For `chromium.launch` or `test.use({ launchOptions })`. Extra `args` add to the usual ones. */
export function launchOptions({ args = [], ...rest }: LaunchOptions = {}): LaunchOptions {
  return {
    executablePath: chromiumPath(),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      `--disable-features=${DISABLED_FEATURES.join()}`,
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
      ...args,
    ],
    ...rest,
  };
}

function succeeds(command: string, ...args: string[]): boolean {
  return spawnSync(command, args, { stdio: "inherit" }).status === 0;
}

/** Playwright's global set-up. */
export default function installChromiumIfMissing(): void {
  if (existsSync(chromiumPath())) return;
  if (chromiumPath() === chromium.executablePath()) {
    // Debian's package brings the system libraries that Playwright's download would lack.
    if (process.getuid?.() === 0 && existsSync("/etc/debian_version") && succeeds("apt-get", "update")) {
      succeeds("apt-get", "install", "-y", "--no-install-recommends", "chromium");
    }
    const cli = join(import.meta.dirname, "../../node_modules/@playwright/test/cli.js");
    if (!existsSync(chromiumPath())) succeeds(process.execPath, cli, "install", "--no-shell", "chromium");
  }
  if (!existsSync(chromiumPath())) {
    throw new Error(
      `There is no Chromium at ${chromiumPath()}. Install it, or set EARFIELD_CHROMIUM to its path.`,
    );
  }
}

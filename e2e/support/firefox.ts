// Playwright drives only its own patched Firefox, so the stock one is given a page that posts its result back.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";

export const firefoxCommand = ["firefox-esr", "firefox"].find(
  (name) => !spawnSync(name, ["--version"]).error,
);

/** Whatever Firefox still wants from outside goes to the page's own server as a proxy, which refuses it. */
const preferences = (port: number) => ({
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": port,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": port,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.trr.mode": 5,
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "app.normandy.enabled": false,
  "app.update.auto": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "toolkit.telemetry.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "dom.push.connection.enabled": false,
  // The rest save time, and let a page play unasked.
  "browser.startup.homepage_override.mstone": "ignore",
  "browser.aboutwelcome.enabled": false,
  "browser.preonboarding.enabled": false,
  "browser.newtabpage.enabled": false,
  "browser.newtab.preload": false,
  "dom.ipc.processPrelaunch.enabled": false,
  "media.autoplay.default": 0,
});

/** Runs `job` in a page of a headless Firefox, which can import `files`. Its result comes back as JSON. */
export async function runInFirefox<Result>(
  job: () => Promise<Result>,
  files: Map<string, string>,
  env: NodeJS.ProcessEnv = process.env,
): Promise<Result> {
  const script = `const outcome = await (${job})().then((result) => ({ result }), (error) => ({ error: String(error) }));
    fetch("/", { method: "POST", body: JSON.stringify(outcome) });`;
  const server = createServer(async (request, response) => {
    const isPage = request.url === "/";
    if (isPage && request.method === "POST") server.emit("outcome", JSON.parse(await text(request)));
    const body = isPage
      ? `<!doctype html><script type="module">${script}</script>`
      : files.get(`${request.url}`);
    response
      .writeHead(body ? 200 : 404, { "Content-Type": isPage ? "text/html" : "text/javascript" })
      .end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;

  const profile = mkdtempSync(join(tmpdir(), "earfield-firefox-"));
  const lines = Object.entries(preferences(port)).map(
    (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`,
  );
  writeFileSync(join(profile, "user.js"), lines.join("\n"));
  const firefox = spawn(
    firefoxCommand ?? "firefox",
    ["--headless", "--no-remote", "--profile", profile, `http://127.0.0.1:${port}/`],
    { env: { ...env, HOME: profile, MOZ_CRASHREPORTER_DISABLE: "1" }, stdio: "ignore", timeout: 80_000 },
  );
  const closed = once(firefox, "close");
  try {
    const [{ result, error }] = await Promise.race([
      once(server, "outcome"),
      closed.then(() => [{ error: "It ended before its page had finished." }]),
    ]);
    if (error) throw new Error(`In Firefox: ${error}`);
    return result;
  } finally {
    firefox.kill();
    await closed;
    server.closeAllConnections();
    server.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}

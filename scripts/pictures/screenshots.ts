import { join } from "node:path";
import { chromium, type Page } from "@playwright/test";
import { startServer } from "../../e2e/support/browser.ts";
import { launchOptions } from "../../e2e/support/browser-launch.ts";

const WIDTH_PIXELS = 1200;

interface Screenshot {
  heightPixels: number;
  /** Leads from a first visit to what the picture shows. */
  prepare(page: Page): Promise<void>;
}

const openView = (page: Page, name: string) => page.getByRole("link", { name, exact: true }).click();

const SCREENSHOTS: Record<string, Screenshot> = {
  app: { heightPixels: 720, prepare: (page) => page.getByText(/^Expect /).waitFor() },
  tuning: {
    heightPixels: 560,
    async prepare(page) {
      await openView(page, "Set up");
      await openView(page, "tune by ear");
      await page.getByRole("button", { name: /^Start/ }).click();
      await page.getByRole("button", { name: "No difference", disabled: false }).waitFor();
    },
  },
  export: { heightPixels: 560, prepare: (page) => openView(page, "Export") },
  "listening-test": {
    heightPixels: 640,
    async prepare(page) {
      await openView(page, "Listening test");
      for (const name of ["Add condition", "Start the test", "Play the sound"])
        await page.getByRole("button", { name, exact: true }).click();
      await page.getByRole("button", { name: "Answer", exact: true }).waitFor();
    },
  },
  outputs: {
    heightPixels: 640,
    async prepare(page) {
      await page.getByRole("combobox", { name: "Set-up" }).selectOption("quad");
      await openView(page, "Outputs");
    },
  },
};

/** Photographs the built app, as NAME.png in `folder`. */
export async function takeScreenshots(folder: string): Promise<void> {
  const browser = await chromium.launch(launchOptions({ args: ["--disable-lcd-text"] }));
  const server = await startServer();
  try {
    for (const [name, { heightPixels, prepare }] of Object.entries(SCREENSHOTS)) {
      const viewport = { width: WIDTH_PIXELS, height: heightPixels };
      const page = await browser.newPage({ viewport, reducedMotion: "reduce" });
      await page.goto(server.url);
      await prepare(page);
      await page.mouse.move(0, 0);
      await page.waitForLoadState("networkidle");
      await page.screenshot({ path: join(folder, `${name}.png`), animations: "disabled" });
      await page.close();
    }
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
}

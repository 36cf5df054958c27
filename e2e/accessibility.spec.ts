import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "@playwright/test";
import { type RunningServer, startServer } from "./support/browser.ts";

const PHONE = { width: 360, height: 740 };
/** All else that axe checks is the same in every colour and at every width. */
const RULES_OF_APPEARANCE = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"];

let server: RunningServer;
test.beforeAll(async () => {
  server = await startServer();
});
test.afterAll(() => server?.stop());

async function seriousProblems(axe) {
  const { violations } = await axe.setLegacyMode().analyze();
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
}

/** A box or a radio button is pressed by its label too. */
const smallTargets = (page) =>
  page.locator("button, select, summary, input, nav a").evaluateAll((controls) =>
    controls
      .filter((control) => {
        const boxes = [control, control.closest("label") ?? control].map((one) =>
          one.getBoundingClientRect(),
        );
        return (
          control.checkVisibility() && boxes.every(({ width, height }) => Math.min(width, height) < 43.5)
        );
      })
      .map((control) => control.outerHTML.slice(0, 160)),
  );

test("every view passes axe in light and dark, and fits a phone and a finger", async ({ page }) => {
  await page.goto(server.url);
  await expect(page.getByRole("link", { name: "Details" })).toBeVisible();
  const routes = await page.locator("nav a").evaluateAll((links) => links.map(({ hash }) => hash));
  expect(routes.toSorted().join("")).toBe("#about#analysis#export#listen#outputs#setup#test");
  const branches = ["#measure", "#tune"];
  for (const route of [...routes, ...branches]) {
    await page.setViewportSize({ width: 1280, height: 720 });
    await page.emulateMedia({ colorScheme: "light" });
    const entry = branches.includes(route) ? "#setup" : route;
    await page.locator(`nav a[href="${entry}"]`).click();
    if (entry !== route) await page.locator(`main a[href="${route}"]`).click();
    await expect(page.locator("nav [aria-current]")).toHaveAttribute("href", entry);
    await page.locator("details").evaluateAll((all) => all.map((one) => one.toggleAttribute("open", true)));
    expect.soft(await seriousProblems(new AxeBuilder({ page })), `${route}, light`).toEqual([]);

    await page.setViewportSize(PHONE);
    await page.emulateMedia({ colorScheme: "dark" });
    const dark = new AxeBuilder({ page }).withRules(RULES_OF_APPEARANCE);
    expect.soft(await seriousProblems(dark), `${route}, dark`).toEqual([]);
    expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), route).toBe(PHONE.width);
    expect.soft(await smallTargets(page), route).toEqual([]);
  }
});

test("on a phone, by keyboard: Play stays in reach, and a new view takes the title and the focus", async ({
  page,
}) => {
  const button = (name) => page.getByRole("button", { name, exact: true });
  await page.setViewportSize(PHONE);
  await page.goto(server.url);
  await expect(page.getByRole("combobox", { name: "Set-up" })).toBeInViewport({ ratio: 1 });
  await expect(button("Follow my head")).toBeInViewport({ ratio: 1 });
  await button("Play").press("Space");
  await expect(button("Stop")).toBeFocused();
  await page.locator(".section > summary").last().focus();
  await expect(page.getByRole("heading", { level: 1 })).not.toBeInViewport();
  await expect(button("Stop")).toBeInViewport({ ratio: 1 });

  await button("More").press("Enter");
  await page.getByRole("link", { name: "How it works" }).press("Enter");
  await expect(page).toHaveTitle("How it works · earfield");
  await expect(page.getByRole("main")).toBeFocused();
  await expect(button("More")).toHaveAttribute("aria-expanded", "false");
  await expect(button("Stop the sound")).toBeInViewport({ ratio: 1 });
  await page.goBack();
  await expect(button("Stop")).toBeVisible();
  await page.goForward();
  await button("Stop the sound").press("Enter");
  await page.goBack();
  await expect(button("Play")).toBeVisible();
});

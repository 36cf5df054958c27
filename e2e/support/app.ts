import type { Page } from "@playwright/test";

/** Unfolds sections of the Listen view. The page remembers them, so they stay open after a reload. */
export async function unfold(page: Page, ...titles: string[]): Promise<void> {
  for (const title of titles) {
    const section = page.locator(".section").filter({ has: page.locator(`> summary:text-is("${title}")`) });
    if ((await section.getAttribute("open")) === null) await section.locator("> summary").click();
  }
}

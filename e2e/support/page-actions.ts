import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import type { Locator, Page } from "@playwright/test";

export const button = (page: Page, name: string): Locator => page.getByRole("button", { name, exact: true });
export const setUp = (page: Page): Locator => page.getByRole("combobox", { name: "Set-up" });

export const openView = (page: Page, id: string): Promise<unknown> =>
  page.evaluate((hash) => Object.assign(location, { hash }).hash, id);

export const stored = (page: Page, topic: string) =>
  page.evaluate((key) => JSON.parse(localStorage.getItem(key) ?? "{}").value, `earfield.${topic}`);

/** A link's fragment, made with Node's zlib and not by the app. */
export const fragmentOf = (rig: object): string =>
  `rig=1.${deflateSync(JSON.stringify(rig)).toString("base64url")}`;

export async function drop(page: Page, name: string, content: string | Uint8Array): Promise<void> {
  await page.evaluate(
    ([fileName, base64]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], fileName));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    },
    [name, Buffer.from(content).toString("base64")],
  );
}

export async function download(page: Page, buttonName: string) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, buttonName).click()]);
  const path = await file.path();
  return { name: file.suggestedFilename(), path, bytes: readFileSync(path) };
}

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

export const drop = (page: Page, name: string, content: string | Uint8Array): Promise<void> =>
  dropFiles(page, { [name]: content });

export async function dropFiles(page: Page, files: Record<string, string | Uint8Array>): Promise<void> {
  await page.evaluate(
    (encoded) => {
      const dataTransfer = new DataTransfer();
      for (const [name, base64] of encoded)
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    },
    Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]),
  );
}

export async function download(page: Page, buttonName: string) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, buttonName).click()]);
  const path = await file.path();
  return { name: file.suggestedFilename(), path, bytes: readFileSync(path) };
}

import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import Slugger from "github-slugger";
import { expect, it } from "vitest";
import { codeSpans, pages, root, tableRows, tokensOf } from "./manual.ts";

function linksOf(page) {
  return tokensOf(page)
    .filter(({ type, href }) => (type === "link" || type === "image") && !URL.canParse(href))
    .map(({ href }) => {
      const [path, anchor] = href.split("#");
      return { href, anchor, target: path ? posix.join(posix.dirname(page), path) : page };
    });
}

function anchorsOf(page) {
  const slugger = new Slugger();
  return tokensOf(page).flatMap(({ type, text }) => {
    if (type === "heading") return [slugger.slug(text)];
    return type === "html" ? (text.match(/(?<=<a id=")[^"]+/g) ?? []) : [];
  });
}

it.each(pages)("the links of %s resolve", (page) => {
  const broken = linksOf(page).filter(
    ({ target, anchor }) =>
      !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken.map(({ href }) => href)).toEqual([]);
});

it("the README leads to every page", () => {
  // The library's generated pages are reached through their index.
  const indexes = ["README.md", ...pages.filter((page) => page.startsWith("docs/reference/library"))];
  const linked = indexes
    .flatMap((page) => linksOf(page).filter(({ target }) => target !== page))
    .map(({ target }) => target);
  expect(pages.filter((page) => page !== "README.md" && !linked.includes(page))).toEqual([]);
});

it("the README's figures for a desk are those of the figures' page", () => {
  const figures = tableRows("docs/reference/figures.md", "Desks").map(({ cells }) => cells);
  const rows = tableRows("README.md", "At a desk");
  expect(rows).toHaveLength(2);
  for (const { cells } of rows) {
    const [[, desks], ...columns] = Object.entries(cells);
    for (const [filters, figure] of columns) {
      const source = figures.find((row) => row.Desks === desks && row.Filters === filters);
      expect(Number.parseFloat(figure)).toBe(Number.parseFloat(source["Mean of 12"]));
    }
  }
});

it("every guide opens with a picture, and every picture is shown", () => {
  const opensWithPicture = (page) =>
    tokensOf(page).find(({ type }) => type === "paragraph").tokens[0].type === "image";
  expect(pages.filter((page) => page.startsWith("docs/guides/") && !opensWithPicture(page))).toEqual([]);
  const linked = pages.flatMap(linksOf).map(({ target }) => target);
  expect(
    readdirSync(join(root, "docs/pictures")).filter((name) => !linked.includes(`docs/pictures/${name}`)),
  ).toEqual([]);
});

it("every path of the repository that the manual names exists", () => {
  const folders = readdirSync(root);
  const paths = pages
    .flatMap((page) => codeSpans(tokensOf(page)))
    .flatMap((span) => span.split(" "))
    .filter((word) => word.includes("/") && folders.includes(word.split("/")[0]))
    .filter((path) => !path.startsWith("node_modules/"));
  expect(paths).toContain("docs/pictures");
  expect(paths.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

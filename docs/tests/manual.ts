import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type MarkedToken, marked } from "marked";

export const root = join(import.meta.dirname, "../..");

export const pages: string[] = [
  "README.md",
  ...readdirSync(join(root, "docs"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name.replaceAll("\\", "/")}`),
];

const parsed = new Map<string, MarkedToken[]>();

/** Every token of a page, nested ones included, in reading order. */
export function tokensOf(page: string): MarkedToken[] {
  const tokens = parsed.get(page) ?? [];
  if (!parsed.has(page)) {
    marked.walkTokens(marked.lexer(readFileSync(join(root, page), "utf8")), (token) => {
      tokens.push(token as MarkedToken);
    });
    parsed.set(page, tokens);
  }
  return tokens;
}

export const codeSpans = (tokens: readonly { type: string; text?: string }[]): string[] =>
  tokens.flatMap(({ type, text = "" }) => (type === "codespan" ? [text] : []));

export interface Block {
  page: string;
  /** Counts the page's fenced blocks, from 1. */
  number: number;
  language: string;
  code: string;
}

/** The fenced blocks. Indented ones are diagrams. */
export const blocks: Block[] = pages.flatMap((page) =>
  tokensOf(page)
    .filter((token) => token.type === "code")
    .filter(({ codeBlockStyle }) => codeBlockStyle !== "indented")
    .map(({ lang = "", text }, index) => ({ page, number: index + 1, language: lang, code: text })),
);

export const blocksIn = (...languages: string[]): Block[] =>
  blocks.filter(({ language }) => languages.includes(language));

export interface Row {
  /** The heading above the table. */
  heading: string;
  /** What the first cell holds as code. */
  names: string[];
  /** Each cell's text, by its column's title. */
  cells: Record<string, string>;
}

/** The rows of each table whose first column's title starts with `title`. */
export function tableRows(page: string, title: string): Row[] {
  let heading = "";
  return tokensOf(page).flatMap((token) => {
    if (token.type === "heading") heading = token.text;
    if (token.type !== "table" || !token.header[0].text.startsWith(title)) return [];
    return token.rows.map((row) => ({
      heading,
      names: codeSpans(row[0].tokens),
      cells: Object.fromEntries(row.map(({ text }, column) => [token.header[column].text, text])),
    }));
  });
}

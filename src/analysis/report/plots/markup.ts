/** Makes any text safe inside an element or a quoted attribute, in HTML and in XML. */
const escapeText = (text: string): string =>
  text
    .replace(/[^\P{Cc}\t\n]|[\uFFFE\uFFFF]/gu, "\uFFFD")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

type Attributes = Record<string, string | number | undefined>;

/** A tenth of a pixel is finer than any screen shows. */
export const rounded = (pixels: number): number => Math.round(10 * pixels) / 10;

/** An element. `children` are markup already; attribute values are escaped here. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${typeof value === "number" ? rounded(value) : escapeText(value)}"`,
  );
  return `<${name}${written.join("")}>${children.join("")}</${name}>`;
}

export const textElement = (name: string, text: string, attributes: Attributes = {}): string =>
  element(name, attributes, escapeText(text));

export function wrapWords(text: string, characters: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < characters) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

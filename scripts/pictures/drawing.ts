// The shapes that the manual's diagrams share. Lengths are pixels, with y down.
export type Point = readonly [number, number];

/** Each colour on light and on dark paper. As in the app, the left ear is teal and the right ear is orange. */
const COLOURS = {
  paper: ["#fbfaf6", "#111b24"],
  solid: ["#e7e5dd", "#273643"],
  ink: ["#1d2730", "#e8edf1"],
  muted: ["#5d6973", "#a2b0bb"],
  left: ["#08756f", "#5ed3c6"],
  right: ["#b44d12", "#f5a46f"],
  sound: ["#6d45c4", "#bb9bfa"],
};
export type Colour = keyof typeof COLOURS;

const round = (value: number): number => Math.round(10 * value) / 10;
const pair = (point: Point): string => point.map(round).join(" ");

/** The point `radius` from `centre`, at an azimuth anticlockwise from the top of the picture. */
export function around([x, y]: Point, radius: number, azimuthDeg: number): Point {
  const angle = (azimuthDeg * Math.PI) / 180;
  return [x - radius * Math.sin(angle), y - radius * Math.cos(angle)];
}

export const azimuthDeg = (from: Point, to: Point): number =>
  (Math.atan2(from[0] - to[0], from[1] - to[1]) * 180) / Math.PI;

/** Draws `shapes` about `centre`, turned anticlockwise. */
export const placed = (centre: Point, turnDeg: number, ...shapes: string[]): string =>
  `<g transform="translate(${pair(centre)}) rotate(${round(-turnDeg)})">${shapes.join("")}</g>`;

/** `classes` are a colour, and any of "dashed", "thin", "body" (a solid thing) and "wash" (a faint area). */
export const path = (data: string, classes: string): string => `<path class="line ${classes}" d="${data}"/>`;

export const line = (from: Point, to: Point, classes: string): string =>
  path(`M${pair(from)}L${pair(to)}`, classes);

export const circle = ([x, y]: Point, radius: number, classes: string): string =>
  `<circle class="line ${classes}" cx="${round(x)}" cy="${round(y)}" r="${radius}"/>`;

export const dot = (centre: Point, radius: number, colour: Colour): string =>
  circle(centre, radius, `${colour} full`);

const tip = (at: Point, towardDeg: number, colour: Colour): string =>
  placed(at, towardDeg, path("M0 1L3.5 9H-3.5Z", `${colour} full`));

export const arrow = (from: Point, to: Point, colour: Colour, classes = ""): string =>
  line(from, around(to, 4, azimuthDeg(to, from)), `${colour} ${classes}`) +
  tip(to, azimuthDeg(from, to), colour);

/** An arrow that goes round `centre`, by less than half a turn. */
export function turn(centre: Point, radius: number, fromDeg: number, toDeg: number, colour: Colour): string {
  const [start, end] = [around(centre, radius, fromDeg), around(centre, radius, toDeg)];
  const isAnticlockwise = toDeg > fromDeg;
  return (
    path(`M${pair(start)}A${radius} ${radius} 0 0 ${isAnticlockwise ? 0 : 1} ${pair(end)}`, colour) +
    tip(end, toDeg + (isAnticlockwise ? 86 : -86), colour)
  );
}

export const dimension = (from: Point, to: Point): string =>
  arrow(from, to, "muted", "thin") + tip(from, azimuthDeg(to, from), "muted");

/** Centred unless `classes` has "start" or "end". A newline starts another line. */
export const label = ([x, y]: Point, text: string, classes = "ink"): string =>
  text
    .split("\n")
    .map(
      (words, row) => `<text class="${classes}" x="${round(x)}" y="${round(y + 18 * row)}">${words}</text>`,
    )
    .join("");

export const box = ([x, y]: Point, width: number, text: string, colour: Colour = "ink"): string =>
  `<rect class="line body ${colour}" x="${x - width / 2}" y="${y - 26}" width="${width}" height="52" rx="9"/>` +
  label([x, y + (text.includes("\n") ? -4 : 5)], text);

/** A head from above, facing the top of the picture. Its ears are 30 pixels to each side. */
export const head = (centre: Point, yawDeg = 0): string =>
  placed(
    centre,
    yawDeg,
    path("M-7-29L0-41L7-29A26 31 0 1 1-7-29Z", "ink body"),
    path("M-27-9a6 9 0 0 0 0 18z", "left full"),
    path("M27-9a6 9 0 0 1 0 18z", "right full"),
  );

/** A speaker from above, with the middle of its front at `front`. */
export const speaker = (front: Point, aim: Point, colour: Colour = "ink"): string =>
  placed(
    front,
    azimuthDeg(front, aim),
    path("M-16 0H16V30H-16Z", "ink body"),
    path("M-10 0L-4 9H4L10 0Z", `${colour} full`),
  );

/** A whole SVG file. It brings its own paper, so it is legible whatever the colour of the page. */
export function picture(title: string, [width, height]: Point, ...shapes: string[]): string {
  const palette = (mode: number): string =>
    `svg{${Object.entries(COLOURS)
      .map(([name, shades]) => `--${name}:${shades[mode]}`)
      .join(";")}}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
<title>${title}</title>
<style>${palette(0)}@media(prefers-color-scheme:dark){${palette(1)}}
${Object.keys(COLOURS)
  .map((name) => `.${name}{color:var(--${name})}`)
  .join("")}
.line{fill:none;stroke:currentColor;stroke-width:2;stroke-linejoin:round;stroke-linecap:round}
.thin{stroke-width:1}.dashed{stroke-dasharray:5 6}.body{fill:var(--solid)}.full{fill:currentColor}
.wash{fill:currentColor;fill-opacity:.16;stroke:none}
text{fill:currentColor;font:14px system-ui,sans-serif;text-anchor:middle}
.start{text-anchor:start}.end{text-anchor:end}.title{font-size:16px;font-weight:600}</style>
<rect class="paper full" width="${width}" height="${height}" rx="12"/>
${shapes.join("\n")}
</svg>
`;
}

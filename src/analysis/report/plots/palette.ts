/** Each colour on a light page, and on a dark one. */
const COLOURS = {
  paper: ["#fffefb", "#181f23"],
  ink: ["#1d262b", "#e9eef0"],
  muted: ["#59656b", "#9dabb2"],
  grid: ["#e0dcd2", "#29343a"],
  teal: ["#0c807b", "#5ad1c7"],
  orange: ["#d1652e", "#f5a070"],
  violet: ["#6a54c4", "#b3a4f5"],
  olive: ["#8a7a0a", "#d9cb5a"],
  rose: ["#c23a7a", "#f58fbe"],
  blue: ["#2a72c9", "#82b8f7"],
} as const;

export type Colour = keyof typeof COLOURS;

const SERIES_COLOURS: Colour[] = ["teal", "orange", "violet", "olive", "rose", "blue", "ink", "muted"];

export const seriesColour = (index: number): Colour => SERIES_COLOURS[index % SERIES_COLOURS.length];

/** Attributes that set `currentColor`. A viewer without CSS still gets the light colours. */
export const paint = (colour: Colour): { class: string; color: string } => ({
  class: `earfield-${colour}`,
  color: COLOURS[colour][0],
});

export const DARK_STYLE = `@media screen and (prefers-color-scheme:dark){${Object.entries(COLOURS)
  .map(([name, [, dark]]) => `.earfield-${name}{color:${dark}}`)
  .join("")}}`;

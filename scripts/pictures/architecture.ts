import { arrow, box, type Colour, label, picture } from "./drawing.ts";

const LAYERS: [colour: Colour, caption: string, ...folders: string[]][] = [
  ["muted", "Foundations", "math, geometry", "rig, scene", "dsp", "tracking"],
  ["left", "From a rig to filters", "acoustics", "io", "design", "load"],
  ["sound", "Playing and scoring", "runtime", "analysis", "measurement"],
  ["right", "Platforms", "devices", "engine", "browser, worklets\nand the entries", "node, then cli"],
];

export function layers(): string {
  return picture(
    "The layers of the source, in the order in which they may import",
    [780, 410],
    ...LAYERS.flatMap(([colour, caption, ...folders], row) => [
      label([25, 26 + 90 * row], caption, `${colour} title start`),
      ...folders.flatMap((folder, column) => {
        const [x, y] = [105 + 190 * column, 62 + 90 * row];
        return [
          box([x, y], 160, folder, colour),
          column > 0 ? arrow([x - 80, y], [x - 110, y], "muted") : "",
        ];
      }),
    ]),
    label(
      [390, 392],
      "A folder imports only from those to its left and above it. The app uses only the entries.",
      "muted",
    ),
  );
}

export function threads(): string {
  return picture(
    "The three threads, and what passes between them",
    [780, 190],
    box([110, 70], 170, "Page or command\nControls and trackers", "muted"),
    box([390, 70], 170, "Design worker\nSolves and packs", "sound"),
    box([670, 70], 170, "Audio\nConvolves and limits", "left"),
    arrow([195, 70], [305, 70], "ink"),
    label([250, 58], "Newest pose"),
    arrow([475, 60], [585, 60], "ink"),
    label([530, 48], "Spectra"),
    arrow([585, 82], [475, 82], "muted", "dashed"),
    label([530, 104], "Spent buffer", "muted"),
    label([110, 135], "It may be slow. The sound\ndoes not depend on it.", "muted"),
    label([390, 135], "It designs only when the audio\nthread can take new filters.", "muted"),
    label([670, 135], "It never designs,\nallocates or waits.", "muted"),
  );
}

export function system(): string {
  return picture(
    "Programs play to a virtual output, and earfield plays on to the speakers",
    [780, 200],
    box([95, 60], 140, "Your programs\nMusic and games", "muted"),
    box([290, 60], 140, "Virtual output\nThe new default", "left"),
    box([485, 60], 140, "earfield play\nFilters", "sound"),
    box([680, 60], 140, "Your speakers\nThe old default", "right"),
    ...[165, 360, 555].map((x) => arrow([x, 60], [x + 55, 60], "ink")),
    box([290, 155], 140, "Volume keys", "muted"),
    box([485, 155], 140, "Tracker and app", "muted"),
    ...[290, 485].map((x) => arrow([x, 129], [x, 88], "muted", "dashed")),
  );
}

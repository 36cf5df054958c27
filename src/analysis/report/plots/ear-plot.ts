import Delaunator from "delaunator";
import { triangleOf } from "../../../geometry/mesh.ts";
import { dot, toRadians, unit, type Vector3 } from "../../../geometry/vector.ts";
import { createRuler } from "./axis.ts";
import { areaOf, assemble, clipped, drawAxes } from "./frame.ts";
import { element, rounded } from "./markup.ts";
import { type Colour, paint } from "./palette.ts";

/** An ear in its cup. Metres, in the cup's frame. */
export interface EarSeat {
  /** [triangle][corner] */
  skin: (readonly Vector3[])[];
  controlPoints: readonly Vector3[];
  cupRadius: number;
  rimHeight: number;
}

const LARGEST_PIXELS = 440;
const SKIN = [236, 208, 188];
const LIGHT = unit([-0.3, 0.5, 1]);

const line = (colour: Colour, d: string, pixels: number, opacity?: string): string =>
  element("path", {
    ...paint(colour),
    d,
    fill: "none",
    stroke: "currentColor",
    "stroke-width": pixels,
    "stroke-linecap": "round",
    opacity,
  });

/** Draws the ear to scale, as someone beside or behind its owner sees it. */
export function earPlot(
  { skin, controlPoints, cupRadius, rimHeight }: EarSeat,
  canal: Vector3,
  side: "left" | "right",
  view: "side" | "behind",
  width: number,
): string {
  const isSide = view === "side";
  /** (across, up, toward the viewer), in millimetres. */
  const seen = ([front, up, outward]: Vector3): Vector3 =>
    isSide ? [1000 * front, 1000 * up, 1000 * outward] : [1000 * outward, 1000 * up, -1000 * front];
  const reach = 1080 * cupRadius;
  const middle = isSide ? 0 : 500 * (cupRadius + rimHeight);
  const way = side === "left" ? -1 : 1;
  const room = areaOf(width, 0);
  const pixels = Math.min(LARGEST_PIXELS, room.right - room.left);
  const area = { ...room, right: room.left + pixels, bottom: room.top + pixels };
  const x = createRuler(
    { label: `${isSide ? "Front" : "Outward"} (mm)`, range: [middle - way * reach, middle + way * reach] },
    [],
    [area.left, area.right],
    60,
  );
  const y = createRuler({ label: "Up (mm)", range: [-reach, reach] }, [], [area.bottom, area.top], 60);
  const at = ([across, up]: Vector3): string => `${rounded(x.toPixels(across))} ${rounded(y.toPixels(up))}`;
  const dots = (points: readonly Vector3[]): string =>
    points.map((point) => `M${at(seen(point))}h0`).join("");

  const faces = skin
    .map((corners) => triangleOf(corners.map(seen)))
    .sort((a, b) => a.centre[2] - b.centre[2])
    .map(({ corners, normal }) => {
      const fill = `rgb(${SKIN.map((part) => Math.round(part * (0.4 + 0.6 * Math.abs(dot(normal, LIGHT)))))})`;
      return element("path", { d: `M${corners.map(at).join("L")}Z`, fill, stroke: fill });
    });
  const arc = Array.from({ length: isSide ? 73 : 37 }, (_, step): Vector3 => {
    const [sine, cosine] = [Math.sin, Math.cos].map((of) => cupRadius * of(toRadians(5 * step)));
    return isSide ? [sine, cosine, 0] : [0, cosine, rimHeight + sine];
  });
  const wall: Vector3[] = isSide ? arc : [[0, cupRadius, 0], ...arc, [0, -cupRadius, 0]];
  const controls = controlPoints.map(seen);
  const outline = Array.from(
    Delaunator.from(
      controls,
      ([across]) => across,
      ([, up]) => up,
    ).hull,
    (index) => at(controls[index]),
  );
  return assemble(
    `The ${side} ear in the cup, from ${isSide ? "the side" : "behind"}`,
    [width, area.bottom - room.bottom],
    drawAxes(area, x, y) +
      clipped(
        area,
        2,
        element("g", { "stroke-width": 0.5, "stroke-linejoin": "round" }, ...faces),
        line("teal", `M${outline.join("L")}Z`, 1.5),
        line("teal", dots(controlPoints), 3, "0.75"),
        line("ink", `M${wall.map((point) => at(seen(point))).join("L")}Z`, 2),
        line("rose", dots([canal]), 10),
      ),
    [
      { label: "Canal", swatch: line("rose", "M11 0h0", 10) },
      { label: "Control surface", swatch: line("teal", "M0 0h22", 1.5) + line("teal", "M11 0h0", 4) },
      { label: "Cup's wall", swatch: line("ink", "M0 0h22", 2) },
    ],
  );
}

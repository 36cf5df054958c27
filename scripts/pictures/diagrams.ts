import { HOLDING } from "../../demo/setup/steps/holding-shapes.ts";
import { layers, system, threads } from "./architecture.ts";
import {
  around,
  arrow,
  azimuthDeg,
  box,
  type Colour,
  circle,
  dimension,
  dot,
  head,
  label,
  line,
  type Point,
  path,
  picture,
  placed,
  speaker,
  turn,
} from "./drawing.ts";

const TITLE = "ink title";

function crosstalk(): string {
  const listener = (title: string, caption: string): string[] => [
    label([0, 30], title, TITLE),
    speaker([-100, 80], [0, 215], "left"),
    head([0, 215]),
    arrow([-97, 86], [-37, 205], "left"),
    arrow([-91, 85], [31, 198], "left", "dashed"),
    label([-48, 220], "Heard", "left end"),
    label([0, 274], caption, "muted"),
  ];
  return picture(
    "Crosstalk, and how the other speaker cancels it",
    [760, 310],
    placed(
      [190, 0],
      0,
      ...listener("Ordinary stereo", "A sound meant for your left ear\nreaches your right ear too."),
      speaker([100, 80], [0, 215]),
      label([-12, 138], "Crosstalk", "left start"),
      label([48, 220], "Heard too", "left start"),
    ),
    line([380, 24], [380, 286], "muted thin"),
    placed(
      [570, 0],
      0,
      ...listener(
        "With earfield",
        "The right speaker plays the opposite wave,\nand the two cancel at your right ear.",
      ),
      speaker([100, 80], [0, 215], "right"),
      arrow([97, 86], [39, 198], "right"),
      placed([-14, 124], 0, path("M0 0q8-18 16 0t16 0", "left")),
      placed([84, 148], 0, path("M0 0q8 18 16 0t16 0", "right")),
      label([48, 220], "Quiet", "ink start"),
    ),
  );
}

function placing(): string {
  const seat: Point = [220, 255];
  return picture(
    "Where to put two speakers, and the two lengths to measure",
    [760, 320],
    label([220, 28], "From above", TITLE),
    line([220, 105], [220, 208], "muted thin dashed"),
    speaker([140, 105], seat, "left"),
    speaker([300, 105], seat, "right"),
    dimension([142, 105], [298, 105]),
    label([220, 96], "Spacing"),
    line([318, 105], [362, 105], "muted thin dashed"),
    line([260, 255], [362, 255], "muted thin dashed"),
    dimension([352, 106], [352, 254]),
    label([342, 185], "Distance", "ink end"),
    head(seat),
    label([172, 250], "Sit on the\ncentre line.", "muted end"),
    label([585, 28], "From the side", TITLE),
    path("M440 215H610M455 215V295M595 215V295M520 215V165", "muted"),
    speaker([536, 148], [690, 148]),
    path("M664 139l-10 14l10 3A27 29 0 1 0 664 139Z", "ink body"),
    path("M660 240q0-55 32-55t32 55", "ink"),
    dot([694, 148], 5, "left"),
    arrow([544, 148], [646, 148], "left"),
    label([585, 72], "Aim the speakers at your ears,\nand keep them close to you.", "muted"),
  );
}

function frame(): string {
  const [above, side, behind]: Point[] = [150, 400, 630].map((x) => [x, 170]);
  const view = (centre: Point, title: string, up: string, left: string, caption: string): string[] => [
    label([centre[0] - 20, 30], title, TITLE),
    arrow(centre, around(centre, 100, 0), "ink"),
    arrow(centre, around(centre, 110, 90), "ink"),
    label(around(centre, 108, 0), up),
    label([centre[0] - 86, 192], left),
    label([centre[0] - 20, 236], caption, "muted"),
  ];
  return picture(
    "The coordinate frame: x is the front, y is the left and z is up",
    [760, 275],
    head(above),
    ...view(above, "From above", "x, front", "y, left", "Positive azimuth and yaw\nturn to the left."),
    turn(above, 72, 8, 78, "sound"),
    placed(side, 0, path("M-26-9l-11 14l11 4A28 30 0 1 0-26-9Z", "ink body")),
    ...view(
      side,
      "From the left",
      "z, up",
      "x, front",
      "Positive elevation is upward.\nPositive pitch lifts the nose.",
    ),
    turn(side, 72, 82, 14, "sound"),
    circle(behind, 28, "ink body"),
    dot(around(behind, 31, 90), 5, "left"),
    dot(around(behind, 31, -90), 5, "right"),
    ...view(behind, "From behind", "z, up", "y, left", "Positive roll lowers\nthe right ear."),
    turn(behind, 72, -8, -78, "sound"),
  );
}

function beams(): string {
  const ring: Point = [150, 125];
  const beam = (ear: Point, colour: Colour): string =>
    placed(ring, azimuthDeg(ring, ear), path("M0-62C-30-300-34-440 0-440S30-300 0-62Z", `${colour} wash`)) +
    arrow(around(ring, 64, azimuthDeg(ring, ear)), ear, colour);
  return picture(
    "A ring of drivers aims one beam at each ear",
    [760, 250],
    beam([560, 159], "left"),
    beam([560, 91], "right"),
    circle(ring, 52, "ink body"),
    ...Array.from({ length: 15 }, (_, index) => dot(around(ring, 52, 24 * index - 90), 4, "ink")),
    head([572, 125], 90),
    label([150, 212], "Every driver plays both signals,\neach with its own filter.", "muted"),
    label([440, 56], "The beam for the right ear", "right"),
    label([440, 204], "The beam for the left ear", "left"),
    label([620, 112], "What still crosses\nto the other ear\nis cancelled.", "muted start"),
  );
}

/** Three pixels to the millimetre, with the default sizes. */
function cup(): string {
  const [dome, surface]: Point[] = [
    [330, 230],
    [360, 254],
  ];
  const controlPoints = [90, 80].flatMap((radius) =>
    Array.from({ length: 11 }, (_, index) => dot(around(surface, radius, 18 * index - 90), 1.5, "sound")),
  );
  const drivers = [-85, -45, 0, 45, 85].map((polar) =>
    placed(
      dome,
      polar,
      path("M-15-184h30v8h-30z", "left full"),
      path("M-13-165q13 8 26 0M-18-153q18 11 36 0", "left thin"),
    ),
  );
  return picture(
    "A cut through a cup: drivers in its wall, and control points round the ear",
    [760, 310],
    path("M40 260H720V298H40Z", "muted wash"),
    path("M150 260V230A180 180 0 0 1 510 230V260Z", "ink"),
    path("M308 260q4-16 12-4q12 10 24-6q26-36 62-46q16 0 8 14q-22 12-24 42z", "ink body"),
    ...controlPoints,
    ...drivers,
    label([380, 285], "The side of the head, which is the floor of the cup", "muted"),
    label([40, 62], "Drivers in the wall", "left start"),
    line([140, 70], [192, 96], "muted thin"),
    label(
      [545, 96],
      "The control surface: two\nlayers of points where the\ndrivers copy the sound\nof a real source",
      "sound start",
    ),
    line([536, 120], [418, 178], "muted thin"),
    label([545, 222], "The wearer's own ear\nthen shapes that sound.", "ink start"),
    line([536, 222], [420, 222], "muted thin"),
    arrow([120, 245], [60, 245], "muted", "thin"),
    label([90, 235], "Front", "muted"),
  );
}

function tracking(): string {
  const moved: Point = [130, 205];
  return picture(
    "A tracker finds the head, and the filters follow it",
    [760, 270],
    path("M190 62L70 250H310Z", "sound wash"),
    speaker([80, 66], [190, 205], "left"),
    speaker([300, 66], [190, 205], "right"),
    dot([190, 56], 7, "sound"),
    label([190, 36], "Camera", "sound"),
    circle([200, 205], 27, "muted thin dashed"),
    label([200, 210], "Seat", "muted"),
    head(moved, -12),
    arrow([82, 72], [99, 186], "left"),
    arrow([294, 72], [168, 200], "right"),
    box([550, 50], 320, "The tracker reports where your head is.", "sound"),
    arrow([550, 78], [550, 107], "muted"),
    box([550, 135], 320, "earfield predicts where it will be\nwhen the sound arrives."),
    arrow([550, 163], [550, 192], "muted"),
    box([550, 220], 320, "New filters fade in for that place."),
  );
}

function holding(): string {
  const canal: Point = [HOLDING.canal.x, HOLDING.canal.y];
  const profile = (left: number, title: string, caption: string, ...held: string[]): string =>
    placed(
      [left, 30],
      0,
      label([130, 0], title, TITLE),
      path(HOLDING.head, "muted body"),
      ...[HOLDING.eye, HOLDING.ear, HOLDING.fold].map((outline) => path(outline, "muted")),
      ...held,
      label([130, 240], caption, "muted"),
    );
  const microphone = circle(canal, 13, "left wash") + dot(canal, 6, "left");
  return picture(
    "The microphone goes at the opening of the ear, with no hand in front of the ear or beside it",
    [760, 305],
    profile(
      0,
      "A headset",
      "It sits at the ear's opening.\nIts cable hangs over the ear.",
      path(HOLDING.cable, "left"),
      microphone,
    ),
    profile(
      250,
      "A phone",
      "Its bottom edge goes there.\nYou hold it from behind.",
      path(HOLDING.phone, "left body"),
      microphone,
    ),
    profile(
      500,
      "Keep this clear",
      "A hand in front of the ear or\nbeside it changes the sound.",
      circle([118, 108], 52, "right wash"),
      circle([118, 108], 52, "right dashed"),
      microphone,
    ),
  );
}

function sweeps(): string {
  const seat: Point = [190, 195];
  const chirp = Array.from(
    { length: 181 },
    (_, x) => `${x} ${(-16 * Math.sin(Math.exp(x / 46))).toFixed(1)}`,
  );
  return picture(
    "Each speaker plays a sweep, and a microphone in each ear records it",
    [760, 270],
    speaker([100, 60], seat, "left"),
    speaker([280, 60], seat),
    head(seat),
    arrow([103, 66], [152, 183], "left"),
    arrow([109, 65], [222, 180], "left", "dashed"),
    line([96, 66], [30, 128], "muted thin"),
    arrow([30, 128], [144, 193], "muted", "thin"),
    line([28, 80], [28, 180], "muted"),
    label([62, 180], "Echo", "muted"),
    dot([154, 195], 4, "sound"),
    dot([226, 195], 4, "sound"),
    label([190, 252], "A microphone in each ear", "sound"),
    label([400, 44], "1. Each speaker plays a rising tone in turn.", "ink start"),
    placed([420, 80], 0, path(`M${chirp.join("L")}`, "left thin")),
    label([400, 136], "2. The recording gives each path's response.", "ink start"),
    placed(
      [420, 182],
      0,
      path("M0 0h20l4-30l5 42l4-16l4 4h40l3-11l4 15l3-4h36l3-6l3 8l3-2h48", "sound thin"),
    ),
    label([400, 232], "3. earfield designs filters from those responses.", "ink start"),
  );
}

function scene(): string {
  const seat: Point = [380, 175];
  const source = around(seat, 78, -62);
  return picture(
    "A bed of virtual speakers, and one moving source",
    [760, 310],
    circle(seat, 120, "muted thin dashed"),
    ...[0, 30, -30, 110, -110].map((azimuth) => speaker(around(seat, 120, azimuth), seat, "muted")),
    head(seat),
    dot(source, 8, "sound"),
    turn(seat, 78, -50, 30, "sound"),
    label([30, 90], "A bed plays each channel\nfrom a virtual speaker.\nThis one is 5.1.", "ink start"),
    line([225, 85], [290, 68], "muted thin"),
    label([560, 110], "A source is a mono sound\nthat you can place\nand move.", "sound start"),
    line([550, 116], [464, 135], "muted thin"),
  );
}

function webGraph(): string {
  return picture(
    "How audio nodes and a tracker connect to the engine",
    [760, 220],
    ...["Binaural sound", "A mono sound", "Surround sound"].flatMap((name, row) => [
      box([95, 45 + 65 * row], 150, name),
      arrow([172, 45 + 65 * row], [288, 45 + 65 * row], "ink"),
      label([230, 37 + 65 * row], ["input", "sources[0]", "beds[0]"][row], "muted"),
    ]),
    path("M290 19H440V201H290Z", "left body"),
    label([365, 115], "The engine", TITLE),
    arrow([442, 75], [568, 75], "ink"),
    label([505, 67], "connect()", "muted"),
    box([655, 75], 170, "Your speakers"),
    arrow([568, 150], [442, 150], "sound"),
    label([505, 142], "follow()", "muted"),
    box([655, 150], 170, "A head tracker", "sound"),
  );
}

export const diagrams = {
  crosstalk,
  placing,
  frame,
  beams,
  cup,
  tracking,
  sweeps,
  holding,
  scene,
  "web-graph": webGraph,
  layers,
  system,
  threads,
};

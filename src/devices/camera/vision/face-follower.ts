import type { SeenFace, SeenFrame } from "../../../tracking/camera/seen-face.ts";
import { appearanceOf } from "./appearance.ts";
import { Audience, type Person } from "./audience.ts";
import { extentOf, type FaceNetworks, type Mesh } from "./face-networks.ts";
import { lumaOf, meanColour, type Picture, type Region, sidesApart } from "./picture.ts";

type Face = Mesh & Person;
type Size = Pick<Picture, "width" | "height">;

/** How often the detector checks the mesh and looks for bystanders while the listener is in view. */
const SURVEY_MS = 600;
/** The most faces examined in one region, which bounds the time that a crowd takes. */
const MAX_FACES = 3;
/** The mesh leans towards the centre of its crop, so it is fitted again if the crop was off by this share. */
const MAX_CROP_ERROR = 0.06;
const MAX_FITS = 3;
/** A mesh that is further than this from the last one, or from the detector's face, is not taken on trust. */
const MAX_STEP = 0.25;
/** Two meshes nearer than this may be of one head. */
const OVERLAP = 0.7;
/** On choosing again, a face must be this much more prominent than the one followed, so a neighbour is not taken. */
const CLEARLY_AHEAD = 1.25;

const misfit = (from: Region, to: Region): number =>
  Math.hypot(sidesApart(from, to), Math.log(to.side / from.side));

const upright = (x: number, y: number, side: number): Region => ({ x, y, side, clockwiseRad: 0 });
const wholeOf = ({ width, height }: Picture): Region =>
  upright(width / 2, height / 2, Math.max(width, height));

/** Overlapping squares in which a distant face is large enough for the detector, the middle ones first. */
function tilesOf(picture: Picture): Region[] {
  const side = Math.min(picture.width, picture.height) / 2;
  const centres = (length: number): number[] => {
    const steps = Math.ceil((length - side) / (0.75 * side));
    return Array.from({ length: steps + 1 }, (_, step) => side / 2 + (step * (length - side)) / steps);
  };
  const tiles = centres(picture.height).flatMap((y) =>
    centres(picture.width).map((x) => upright(x, y, side)),
  );
  const whole = wholeOf(picture);
  return tiles.sort((a, b) => sidesApart(whole, a) - sidesApart(whole, b));
}

function surroundingsOf(picture: Picture, { x, y, side }: Region): Region {
  const whole = wholeOf(picture);
  return 7 * side < whole.side ? upright(x, y, 7 * side) : whole;
}

function toSeenFace(picture: Picture, { landmarks, confidence, region }: Mesh): SeenFace {
  const { width, height } = picture;
  const [[left, right], [top, bottom]] = [extentOf(landmarks, 0), extentOf(landmarks, 1)];
  return {
    landmarks,
    confidence,
    brightness: lumaOf(meanColour(picture, region.x, region.y, region.side / 2)),
    box: { x: left / width, y: top / height, width: (right - left) / width, height: (bottom - top) / height },
  };
}

/** Where a region lies after the camera has changed its resolution, or cropped its sensor to another width. */
function rescaled(region: Region, from: Size, to: Size): Region {
  const factor = Math.min(to.width, to.height) / Math.min(from.width, from.height);
  return {
    ...region,
    x: to.width / 2 + factor * (region.x - from.width / 2),
    y: to.height / 2 + factor * (region.y - from.height / 2),
    side: factor * region.side,
  };
}

/** With `choosesAgain`, the face that is followed is let go if it is out of sight, or another is clearly ahead of it. */
export type FollowFace = (picture: Picture, timeMs: number, choosesAgain?: boolean) => SeenFrame;

/** Takes a camera's pictures in order, and follows one person's face through them. */
export function createFaceFollower(networks: FaceNetworks): FollowFace {
  let audience = new Audience();
  let size: Size = { width: 0, height: 0 };
  let surveyedMs = Number.NEGATIVE_INFINITY;
  let searches = 0;

  return (picture, timeMs, choosesAgain = false) => {
    const { width, height } = picture;
    const whole = wholeOf(picture);
    const brightness = lumaOf(meanColour(picture, whole.x, whole.y, width, height));
    // Places mean nothing after a phone has been turned.
    if (size.width > size.height !== width > height) audience = new Audience();
    else if (size.width !== width || size.height !== height)
      audience.move((region) => rescaled(region, size, picture));
    size = { width, height };

    /** The face at a region, or none. */
    const examine = (start: Region, fitsLeft = MAX_FITS): Face[] => {
      const mesh = networks.fitMesh(picture, start);
      if (!mesh) return [];
      const better =
        misfit(start, mesh.region) > MAX_CROP_ERROR && fitsLeft > 1 ? examine(mesh.region, fitsLeft - 1) : [];
      return [better[0] ?? { ...mesh, appearance: appearanceOf(picture, mesh, brightness), seenMs: timeMs }];
    };
    /** The listener is most likely near the camera, and in front of it. */
    const prominence = (face: Region): number => face.side * (1 - sidesApart(whole, face));
    let last = audience.listener?.region;
    let held = last && examine(last).at(0);

    const isOutshone = ({ region }: Face): boolean =>
      networks
        .detect(picture, whole)
        .filter((other) => sidesApart(region, other) > OVERLAP)
        .slice(0, MAX_FACES)
        .flatMap((other) => examine(other))
        .some((other) => prominence(other.region) > CLEARLY_AHEAD * prominence(region));
    const isChosenAnew = choosesAgain && (!held || searches > 0 || isOutshone(held));
    if (isChosenAnew) [audience, last, held] = [new Audience(), undefined, undefined];

    /** The mesh alone can settle on an eye as if it were a mouth, so the detector's word comes first. */
    const search = (within: Region): Face | undefined => {
      const faces = networks
        .detect(picture, within)
        .sort((a, b) => prominence(b) - prominence(a))
        .slice(0, MAX_FACES)
        .flatMap((region) => (held && misfit(held.region, region) < MAX_STEP ? [held] : examine(region)));
      const overlapping = faces.filter(({ region }) => held && sidesApart(held.region, region) < OVERLAP);
      const chosen = audience.choose(overlapping) ?? audience.choose(held ? [...faces, held] : faces);
      for (const other of faces) {
        if (chosen && sidesApart(chosen.region, other.region) > OVERLAP) audience.addBystander(other);
      }
      surveyedMs = timeMs;
      return chosen;
    };

    const steady = last && held && searches === 0 && misfit(last, held.region) < MAX_STEP ? held : undefined;
    let face = steady && Math.abs(timeMs - surveyedMs) < SURVEY_MS ? audience.choose([steady]) : undefined;
    face ??= search(last && searches % 2 === 0 ? surroundingsOf(picture, last) : whole);
    if (!face) {
      const tiles = tilesOf(picture);
      face = search(tiles[searches % tiles.length]);
    }
    searches = face ? 0 : searches + 1;
    return {
      widthPixels: width,
      heightPixels: height,
      brightness,
      face: face && toSeenFace(picture, face),
      ...(isChosenAnew && { isChosenAnew }),
    };
  };
}

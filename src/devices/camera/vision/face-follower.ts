import type { SeenFace, SeenFrame } from "../../../tracking/camera/seen-face.ts";
import { appearanceOf } from "./appearance.ts";
import { Audience, type Person } from "./audience.ts";
import { extentOf, type FaceNetworks, type Mesh } from "./face-networks.ts";
import { lumaOf, meanColour, type Picture, type Region, sidesApart } from "./picture.ts";

type Face = Mesh & Person;

/** How often the detector looks for bystanders while the listener is in view. */
const SURVEY_MS = 600;
/** The most faces examined in one region, which bounds the time that a crowd takes. */
const MAX_FACES = 3;
/** The mesh leans towards the centre of its crop, so it is fitted again if the crop was off by this share. */
const MAX_CROP_ERROR = 0.06;
const MAX_FITS = 3;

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

/** Takes a camera's pictures in order, and follows one person's face through them. */
export function createFaceFollower(networks: FaceNetworks): (picture: Picture, timeMs: number) => SeenFrame {
  let audience = new Audience();
  let size = "";
  let surveyedMs = Number.NEGATIVE_INFINITY;
  let searches = 0;

  return (picture, timeMs) => {
    const { width, height } = picture;
    const whole = wholeOf(picture);
    const brightness = lumaOf(meanColour(picture, whole.x, whole.y, width, height));
    // Places mean nothing after a phone has been turned.
    if (size !== `${width}x${height}`) [size, audience] = [`${width}x${height}`, new Audience()];

    /** The face at a region, or none. */
    const examine = (start: Region, fitsLeft = MAX_FITS): Face[] => {
      const mesh = networks.fitMesh(picture, start);
      if (!mesh) return [];
      const error = Math.hypot(sidesApart(start, mesh.region), Math.log(mesh.region.side / start.side));
      const better = error > MAX_CROP_ERROR && fitsLeft > 1 ? examine(mesh.region, fitsLeft - 1) : [];
      return [better[0] ?? { ...mesh, appearance: appearanceOf(picture, mesh, brightness), seenMs: timeMs }];
    };
    /** The listener is most likely near the camera, and in front of it. */
    const prominence = (face: Region): number => face.side * (1 - sidesApart(whole, face));
    const facesIn = (within: Region, except?: Region): Face[] =>
      networks
        .detect(picture, within)
        .filter((region) => !except || sidesApart(except, region) > 0.5)
        .sort((a, b) => prominence(b) - prominence(a))
        .slice(0, MAX_FACES)
        .flatMap((region) => examine(region));

    const last = audience.listener?.region;
    let face = last && audience.choose(examine(last));
    face ??= audience.choose(facesIn(last && searches % 2 === 0 ? surroundingsOf(picture, last) : whole));
    if (!face) {
      const tiles = tilesOf(picture);
      face = audience.choose(facesIn(tiles[searches % tiles.length]));
    }
    searches = face ? 0 : searches + 1;

    if (face && Math.abs(timeMs - surveyedMs) >= SURVEY_MS) {
      surveyedMs = timeMs;
      for (const other of facesIn(surroundingsOf(picture, face.region), face.region)) {
        if (sidesApart(face.region, other.region) > 0.5) audience.addBystander(other);
      }
    }
    return { widthPixels: width, heightPixels: height, brightness, face: face && toSeenFace(picture, face) };
  };
}

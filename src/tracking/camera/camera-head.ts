import { EarfieldError } from "../../errors.ts";
import { composePoses, type Pose } from "../../geometry/pose.ts";
import { norm } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import type { PoseSink } from "../tracker.ts";
import { type CameraSight, toSight } from "./camera-sight.ts";
import { type FaceView, toView } from "./face-view.ts";
import { fitFace, type Sighting } from "./fit-face.ts";
import { ForwardFinder } from "./forward.ts";
import {
  diagonalOfFocal,
  type FrameSize,
  focalOfDiagonal,
  focalOfUnitScale,
  likelyFocal,
  USUAL_FOCAL,
} from "./lens.ts";
import { type CameraPlacement, checkPlacement, isUsableScale, placedCamera } from "./placement.ts";
import { RecentViews, STEADY } from "./recent-views.ts";
import { cameraFacedBy, fromSeat } from "./seat-frame.ts";
import type { SeenFrame } from "./seen-face.ts";

/** A blink or a blurred frame is not worth a message. */
const FACE_MISSING_MS = 300;

const NO_FACE = "The camera sees no face. Sit in its view, with light on your face.";
const LOST =
  "Lost you: the camera sees no face. Sit in its view, with light on your face. Until then the sound holds, and then eases back to the seat.";
const KEEP_STILL = "Sit in your seat, face forward and keep still for a moment.";

const seemingDistance = (view: FaceView): number => norm(fitFace(view, USUAL_FOCAL).position);

/** Turns what a camera sees into the poses of a head. It needs no platform and has no clock. */
export class CameraHead {
  sight: CameraSight | undefined;

  private placement: CameraPlacement = {};
  private frame: FrameSize = { widthPixels: 640, heightPixels: 480 };
  private readonly recent = new RecentViews();
  private faceSeenMs?: number;
  /** The seat is kept as the camera saw it, so that it stays put when the lens or the aim is changed. */
  private seat?: { view: FaceView; isChosen: boolean };
  /** How far away the face seemed through the usual lens: in the seat, or until then when first seen. */
  private seemingMetres?: number;
  private finder?: ForwardFinder;

  constructor(placement: CameraPlacement = {}) {
    this.place(placement);
  }

  /** Replaces the whole placement. A bad one is refused, and changes nothing. */
  place(placement: CameraPlacement): void {
    checkPlacement(placement);
    const before = this.placement;
    this.placement = { ...placement };
    if (`${before.position}` !== `${placement.position}`) this.seat = undefined;
    if (!this.seat || before.scale !== placement.scale || before.diagonalDeg !== placement.diagonalDeg)
      this.finder = undefined;
  }

  /** The pictures have stopped or started. With `startsAfresh`, the seat and the lens are found anew. */
  interrupt(startsAfresh = false): void {
    this.recent.clear();
    this.sight = undefined;
    if (!startsAfresh) return;
    this.seat = undefined;
    this.seemingMetres = undefined;
    this.finder = undefined;
  }

  /** Tells `sink` the pose at the frame's capture, or why there is none. */
  see(frame: SeenFrame, captureTimeMs: number, sink: PoseSink): void {
    this.frame = { widthPixels: frame.widthPixels, heightPixels: frame.heightPixels };
    const view = frame.face && toView(frame.face.landmarks, frame);
    if (frame.isChosenAnew) this.interrupt(true);
    const sighting = view && this.fit(view);
    const isSeen = view && sighting && norm(sighting.position) < LIMITS.maxTrackerMetres;
    this.sight = toSight(isSeen ? frame : { ...frame, face: undefined }, diagonalOfFocal(this.focal, frame));
    if (isSeen) {
      this.faceSeenMs = captureTimeMs;
      const pose = this.follow(view, sighting, captureTimeMs);
      if (pose) sink.pose(pose, captureTimeMs);
      else sink.status("waiting", KEEP_STILL);
    } else if (this.faceSeenMs === undefined) {
      sink.status("waiting", NO_FACE);
    } else if (captureTimeMs - this.faceSeenMs >= FACE_MISSING_MS) {
      this.recent.clear();
      sink.status("lost", LOST);
    }
  }

  /** Takes the present view as the seat, facing forward. With no face in view, the next steady one is taken. */
  recentre(): void {
    const view = this.recent.latest;
    this.seat = undefined;
    this.finder = undefined;
    if (view) this.sit(view, true);
  }

  /** The `scale` that puts the point between the ears at `distanceMetres` from the lens. */
  scaleFor(distanceMetres: number): number {
    const view = this.recent.steady ?? this.recent.latest;
    if (!view) throw new EarfieldError("The camera sees no face to measure. Sit in its view first.");
    // Distance is nearly proportional to the scale, so this converges.
    let scale = 1;
    for (let step = 0; step < 50; step++)
      scale *= distanceMetres / norm(fitFace(view, scale * this.focalPerScale).position);
    if (distanceMetres > 0 && isUsableScale(scale)) return scale;
    const seen = norm(this.fit(view).position).toFixed(2);
    throw new EarfieldError(
      `A distance of ${distanceMetres} m does not fit the picture, which suggests about ${seen} m. Measure from the lens to your ears, and check the unit.`,
    );
  }

  private sit(view: FaceView, isChosen: boolean): void {
    this.seat = { view, isChosen };
    this.seemingMetres = seemingDistance(view);
  }

  private get focalPerScale(): number {
    const { diagonalDeg } = this.placement;
    return diagonalDeg ? focalOfDiagonal(diagonalDeg, this.frame) : focalOfUnitScale(this.frame);
  }

  /**
   * A face of width W that spans w pixels, u pixels off centre, is f·W/w deep and u·W/w to the side. A scale on the
   * focal length f therefore corrects depth, and leaves sideways movement alone.
   */
  private get focal(): number {
    const { scale = 1, diagonalDeg, position } = this.placement;
    if (diagonalDeg || scale !== 1) return scale * this.focalPerScale;
    return this.seemingMetres ? likelyFocal(this.seemingMetres, position && norm(position)) : USUAL_FOCAL;
  }

  private fit(view: FaceView): Sighting {
    return fitFace(view, this.focal);
  }

  private follow(view: FaceView, sighting: Sighting, timeMs: number): Pose | undefined {
    this.recent.add(view, sighting, timeMs);
    if (this.seat) return this.poseOf(sighting, timeMs);
    const { steady } = this.recent;
    if (steady) this.sit(steady, false);
    this.seemingMetres ??= seemingDistance(view);
    // The lens may just have been estimated.
    return this.poseOf(this.fit(view), timeMs);
  }

  private poseOf(sighting: Sighting, timeMs: number): Pose | undefined {
    const { seat } = this;
    const camera = placedCamera(this.placement);
    if (camera && this.placement.position && !seat?.isChosen) return composePoses(camera, sighting);
    if (!seat) return undefined;
    this.finder ??= new ForwardFinder(this.fit(seat.view), STEADY.durationMs / 1000);
    if (!seat.isChosen) this.finder.add(sighting, timeMs);
    const seated = this.finder.forward;
    return fromSeat(sighting, seated, camera ?? cameraFacedBy(seated));
  }
}

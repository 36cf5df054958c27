import { type Appearance, unlikeness } from "./appearance.ts";
import { type Region, sidesApart } from "./picture.ts";

export interface Person {
  region: Region;
  appearance: Appearance;
  seenMs: number;
}

/** How long the listener must be gone before a newcomer is taken instead, or someone who was there too. */
const NEWCOMER_WAIT_MS = 10_000;
const BYSTANDER_WAIT_MS = 30_000;
/** A bystander who was not seen for so long may be anywhere, and is known by appearance alone. */
const PLACE_KEPT_MS = 3000;
const MAX_BYSTANDERS = 6;
const LEARNING_MS = 2000;

/** 1 is the most that a face moves or grows and is still in the same place. */
const displacement = (from: Region, to: Region): number =>
  Math.hypot(sidesApart(from, to) / 0.7, Math.log(to.side / from.side) / Math.log(1.4));

/** Place counts for little beyond the next seat, because people move while they are unseen. */
function mismatch(known: Person, face: Person, isPlaceKnown = true): number {
  const moved = isPlaceKnown ? Math.min(displacement(known.region, face.region), 1.5) : 1.5;
  return unlikeness(known.appearance, face.appearance) + moved;
}

/** Remembers who is being followed and who else was in the picture, and tells them apart. */
export class Audience {
  listener: Person | undefined;
  private bystanders: Person[] = [];

  /** The bystander whom a face matches better than it matches the listener. */
  private bystanderLike(face: Person, listener: Person): Person | undefined {
    const cost = (other: Person): number => mismatch(other, face, face.seenMs - other.seenMs < PLACE_KEPT_MS);
    const [best] = [...this.bystanders].sort((a, b) => cost(a) - cost(b));
    return best && cost(best) < mismatch(listener, face) ? best : undefined;
  }

  /** Notes a face that is known not to be the listener's. */
  addBystander(face: Person): void {
    const others = this.bystanders.filter((other) => displacement(other.region, face.region) > 1);
    this.bystanders = [face, ...others].slice(0, MAX_BYSTANDERS);
  }

  /** Takes the face that is the listener's, if any is. With nobody to keep to, the first one is taken. */
  choose<Face extends Person>(faces: Face[]): Face | undefined {
    const { listener } = this;
    if (!listener) return this.adopt(faces[0]);
    const unknown = faces.filter((face) => {
      const bystander = this.bystanderLike(face, listener);
      if (bystander) Object.assign(bystander, { region: face.region, seenMs: face.seenMs });
      return !bystander;
    });
    const [found] = unknown
      .filter(
        (face) =>
          displacement(listener.region, face.region) < 1 ||
          unlikeness(listener.appearance, face.appearance) < 1,
      )
      .sort((a, b) => mismatch(listener, a) - mismatch(listener, b));
    if (found) {
      const weight = Math.min(Math.max(found.seenMs - listener.seenMs, 0) / LEARNING_MS, 0.1);
      const appearance = listener.appearance.map(
        (old, index) => old + weight * (found.appearance[index] - old),
      );
      this.listener = { region: found.region, appearance, seenMs: found.seenMs };
      return found;
    }
    const hasWaited = (waitMs: number) => (face: Face) => face.seenMs - listener.seenMs > waitMs;
    return this.adopt(unknown.find(hasWaited(NEWCOMER_WAIT_MS)) ?? faces.find(hasWaited(BYSTANDER_WAIT_MS)));
  }

  private adopt<Face extends Person>(face: Face | undefined): Face | undefined {
    if (face) [this.listener, this.bystanders] = [face, []];
    return face;
  }
}

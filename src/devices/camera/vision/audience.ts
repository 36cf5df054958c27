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
/** The least time in which one person can take the place of another. */
const SWAP_MS = 1500;
const MAX_BYSTANDERS = 6;
const LEARNING_MS = 2000;

/** 1 is the most that a face moves or grows and is still in the same place. */
const displacement = (from: Region, to: Region): number =>
  Math.max(sidesApart(from, to) / 0.85, Math.abs(Math.log(to.side / from.side)) / Math.log(1.4));

const isInPlace = (known: Person, face: Person): boolean => displacement(known.region, face.region) < 1;

const isUnbroken = (known: Person, face: Person): boolean =>
  isInPlace(known, face) && face.seenMs - known.seenMs < SWAP_MS;

const couldBe = (known: Person, face: Person): boolean =>
  isUnbroken(known, face) ||
  unlikeness(known.appearance, face.appearance) < (isInPlace(known, face) ? 1.3 : 1);

/** Place counts for little beyond the next seat, and for less in time, because people move while unseen. */
function mismatch(known: Person, face: Person): number {
  const weight = face.seenMs - known.seenMs < SWAP_MS ? 1 : 0.3;
  const moved = Math.min(displacement(known.region, face.region), 1.5);
  return unlikeness(known.appearance, face.appearance) + weight * moved;
}

/** Remembers who is being followed and who else was in the picture, and tells them apart. */
export class Audience {
  listener: Person | undefined;
  private bystanders: Person[] = [];

  /** The bystander whom a face matches better than it matches the listener. */
  private bystanderLike(face: Person, listener: Person): Person | undefined {
    // A listener who never left the picture is not mistaken for someone elsewhere when the light changes.
    const rivals = this.bystanders.filter((other) =>
      (isUnbroken(listener, face) ? isUnbroken : couldBe)(other, face),
    );
    const [best] = rivals.sort((a, b) => mismatch(a, face) - mismatch(b, face));
    return best && mismatch(best, face) < mismatch(listener, face) ? best : undefined;
  }

  /** Notes a face that is known not to be the listener's. */
  addBystander(face: Person): void {
    const others = this.bystanders.filter((other) => displacement(other.region, face.region) > 1);
    this.bystanders = [face, ...others].slice(0, MAX_BYSTANDERS);
  }

  /** Keeps everybody when the picture's pixels change their meaning. */
  move(to: (region: Region) => Region): void {
    const moved = (person: Person): Person => ({ ...person, region: to(person.region) });
    this.listener &&= moved(this.listener);
    this.bystanders = this.bystanders.map(moved);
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
      .filter((face) => couldBe(listener, face))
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

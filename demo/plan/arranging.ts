import { batch, computed, signal } from "@preact/signals";
import { parseRig, type Rig } from "earfield";
import {
  type Body,
  bodiesOf,
  centreOf,
  fromFirstSeat,
  type Layout,
  type RoomPoint,
  twinOf,
  withBodyAt,
  withSeatAt,
} from "../rig/layout-moves.ts";
import { layoutOf, rig } from "../rig/rig.ts";
import { isPresetTitle } from "../rig/saving/kept-rigs.ts";

export type Movable = { body: Body } | { seat: number };

interface Draft {
  moved: Movable;
  layout: Layout;
  /** The rig that it would make. Undefined where things cannot stand like that. */
  outcome: Rig | undefined;
}

/** A move that is under way. The sound and the stored rig know nothing of it until it is finished. */
export const draft = signal<Draft | undefined>(undefined);
/** Why the last move came to nothing. */
export const refusal = signal<"impossible" | "measured" | undefined>(undefined);
export const shownLayout = computed((): Layout => draft.value?.layout ?? rig.value);

export const bodies = computed(() => bodiesOf(rig.value.speakers));
const wantsSymmetry = signal(true);
const hasTwins = computed(() => bodies.value.some((body) => twinOf(rig.value.speakers, bodies.value, body)));
/** Two single speakers can always be made twins. */
export const canBeSymmetric = computed(
  () => hasTwins.value || bodies.value.map(({ length }) => length).join() === "1,1",
);
export const isSymmetric = computed(() => wantsSymmetry.value && hasTwins.value);

/** The rig before each move, oldest first. */
const history = signal<Rig[]>([]);
export const canUndo = computed(() => history.value.length > 0);
/** The layout that the last move or undo left. */
let arranged = "";
export const isArrangedByHand = (shown: Rig): boolean => layoutOf(shown) === arranged;

function outcomeOf(layout: Layout): Rig | undefined {
  const before = rig.value;
  // A lone seat stays the origin, from which lengths are typed and toward which cabinets face.
  const isOrigin = before.listeners.length === 1 && Math.hypot(...before.listeners[0].position) === 0;
  const name = isPresetTitle(before.name) ? undefined : before.name;
  try {
    return parseRig({ ...before, ...(isOrigin ? fromFirstSeat(layout) : layout), name });
  } catch {
    return undefined;
  }
}

export function placeOf(movable: Movable, { speakers, listeners }: Layout): RoomPoint {
  return "body" in movable ? centreOf(speakers, movable.body) : listeners[movable.seat].position;
}

/** A measurement is true of one layout only, so nothing moves while one is in use. */
export function tryMove(moved: Movable, to: RoomPoint): void {
  const before = rig.value;
  refusal.value = before.measured === undefined ? undefined : "measured";
  if (refusal.value) return;
  const twinFor = (body: Body): Body | undefined =>
    wantsSymmetry.value ? twinOf(before.speakers, bodies.value, body) : undefined;
  const layout =
    "body" in moved
      ? withBodyAt(before, moved.body, to, twinFor(moved.body))
      : withSeatAt(before, moved.seat, to);
  draft.value = { moved, layout, outcome: outcomeOf(layout) };
}

export function cancelMove(): void {
  draft.value = undefined;
}

function arrange(next: Rig, earlier: Rig[]): void {
  arranged = layoutOf(next);
  batch(() => {
    history.value = earlier;
    rig.value = next;
  });
}

export function finishMove(): void {
  if (!draft.value) return;
  const { outcome } = draft.value;
  cancelMove();
  if (!outcome) refusal.value = "impossible";
  else if (layoutOf(outcome) !== layoutOf(rig.value)) arrange(outcome, [...history.value, rig.value]);
}

/** Only the places go back: a head or a channel that has been chosen since then stays. */
export function undoMove(): void {
  const [then, now] = [history.value.at(-1), rig.value];
  if (!then) return;
  const speakers = then.speakers.map(({ position, baffle }, at) => ({
    ...now.speakers[at],
    position,
    baffle,
  }));
  const listeners = then.listeners.map(({ position }, at) => ({ ...now.listeners[at], position }));
  arrange(parseRig({ ...now, name: now.name ?? then.name, speakers, listeners }), history.value.slice(0, -1));
}

/** Of two that stand unevenly, the second goes opposite the first. */
export function setSymmetric(isOn: boolean): void {
  wantsSymmetry.value = isOn;
  if (!isOn || hasTwins.value) return;
  const [front, left] = centreOf(rig.value.speakers, bodies.value[0]);
  tryMove({ body: bodies.value[1] }, [front, -left, 0]);
  finishMove();
}

rig.subscribe((next) => {
  cancelMove();
  refusal.value = undefined;
  if (isArrangedByHand(next) && next.measured === undefined) return;
  arranged = "";
  history.value = [];
});

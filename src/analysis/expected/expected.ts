import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { ordinaryRoom, type RoomAcoustics } from "../../acoustics/rooms/diffuse-field.ts";
import { Designer } from "../../design/designer.ts";
import { EarfieldError } from "../../errors.ts";
import { distance } from "../../geometry/vector.ts";
import { mean } from "../../math/scalar.ts";
import { checkLayout } from "../../rig/check-layout.ts";
import type { Rig } from "../../rig/rig.ts";
import { roomPlanOf } from "../../rig/room-plan.ts";
import type { Expected, ExpectedStep } from "../figures.ts";
import { sharesAHead } from "../playback.ts";
import { formatDb } from "../report/wording.ts";
import { SEPARATION_BANDS_HZ } from "../scores/measures.ts";
import { modelledEchoes, movedEchoes } from "./echoes.ts";
import { AFTER_MEASURING, errorsOf } from "./errors.ts";
import { hearInWorld, type World } from "./hearing.ts";
import { type Move, mainSpeakers, movesFor } from "./moves.ts";

/** Rules of thumb, all listed in docs/guides/analysis.md: the least separation, and the least gain on no filters. */
const EFFECTS = [
  { effect: "strong", leastDb: 15, gainDb: 3 },
  { effect: "clear", leastDb: 8, gainDb: 3 },
  { effect: "slight", leastDb: 0, gainDb: 1 },
] as const;
const WORTHWHILE_DB = 0.5;
/** How far from the ear canal a microphone is held. */
const MICROPHONE_METRES = 0.005;
/** A measured room's window has faded half way at this share of its length. */
const CANCELLED_SHARE = 0.75;

const effectOf = (withDb: number, withoutDb: number): Expected["effect"] =>
  EFFECTS.find(({ leastDb, gainDb }) => withDb >= leastDb && withDb - withoutDb >= gainDb)?.effect ?? "none";

const lowBandDb = (designer: Designer, world: World): number =>
  hearInWorld(designer, world, SEPARATION_BANDS_HZ.slice(0, 1)).separationDb[0];

function roomOf(design: Rig, playback: Rig): RoomAcoustics {
  const { room, listeners } = playback;
  const ranges = listeners.flatMap((seat) =>
    mainSpeakers(playback).map(({ position }) => distance(position, seat.position)),
  );
  const ordinary = ordinaryRoom(mean(ranges));
  const told = (key: keyof RoomAcoustics): number => room?.[key] ?? design.room?.[key] ?? ordinary[key];
  return { volume: told("volume"), reverberationSeconds: told("reverberationSeconds") };
}

function worldOf(design: LoadedRig, playback: LoadedRig, room: RoomAcoustics): World {
  const { room: measured, rig } = playback;
  if (!measured) {
    const errors = errorsOf(design.rig, rig, !sharesAHead(design, playback));
    return { playback, errors, echoesIn: (medium) => modelledEchoes(playback, room, medium) };
  }
  // The head is out both sideways and from front to back, and the microphone was not quite at the ear.
  const metres = Math.hypot(Math.SQRT2 * AFTER_MEASURING.placementMetres, MICROPHONE_METRES);
  return {
    playback,
    errors: rig.listeners.map(() => AFTER_MEASURING),
    echoesIn: (medium) => movedEchoes(measured, metres, medium),
  };
}

/** Designs again for the moved rig, and listens again. Nothing comes of a move that leaves no room for a head. */
function stepOf(
  { step, action, apply }: Move,
  design: LoadedRig,
  playback: LoadedRig,
  room: RoomAcoustics,
): ExpectedStep[] {
  const [designed, played] = [design, playback].map((loaded) => ({ ...loaded, rig: apply(loaded.rig) }));
  try {
    for (const { rig } of [designed, played]) checkLayout(rig);
    const separationDb = lowBandDb(new Designer(designed), worldOf(designed, played, room));
    return [
      {
        step,
        separationDb,
        advice: `${action}. With the rig changed to match, expect ${formatDb(separationDb)}.`,
      },
    ];
  } catch (error) {
    if (error instanceof EarfieldError) return [];
    throw error;
  }
}

/**
 * Filters for the true head and places, with the echoes inside their window cancelled. Of the echoes' power,
 * 10^(−6t/T) comes later than t.
 */
function measuringStep(design: LoadedRig, designer: Designer, room: RoomAcoustics): ExpectedStep {
  const { rig } = design;
  const informed: Rig = {
    ...rig,
    design: { ...rig.design, toleranceMetres: AFTER_MEASURING.placementMetres },
  };
  const { cycles, longestSeconds } = roomPlanOf(rig);
  const lateShare = (hertz: number): number =>
    10 ** ((-6 * CANCELLED_SHARE * Math.min(cycles / hertz, longestSeconds)) / room.reverberationSeconds);
  const separationDb = lowBandDb(
    rig.design.toleranceMetres ? new Designer({ ...design, rig: informed }) : designer,
    {
      playback: design,
      errors: rig.listeners.map(() => AFTER_MEASURING),
      echoesIn: (medium) => modelledEchoes(design, room, medium, lateShare),
    },
  );
  const advice = `Measure the speakers with a microphone at your ears. While you keep still, expect about ${formatDb(separationDb, 0)}.`;
  return { step: "measure", separationDb, advice };
}

/** What people can expect from the filters of `designer`, which was made for `design`, when `playback` plays them. */
export function expectedOf(design: LoadedRig, playback: LoadedRig, designer: Designer): Expected {
  const room = roomOf(design.rig, playback.rig);
  const world = worldOf(design, playback, room);
  const heard = hearInWorld(designer, world, SEPARATION_BANDS_HZ);
  const [lowDb] = heard.separationDb;
  // A measurement says nothing of any other place.
  const steps =
    design.room || playback.room
      ? []
      : [
          ...movesFor(design.rig).flatMap((move) => stepOf(move, design, playback, room)),
          measuringStep(design, designer, room),
        ];
  return {
    ...heard,
    effect: effectOf(lowDb, heard.plainSeparationDb[0]),
    basis: playback.room ? "measurement" : "model",
    room,
    placementMetres: Math.max(...world.errors.map(({ placementMetres }) => placementMetres)),
    steps: steps
      .filter(({ separationDb }) => separationDb >= lowDb + WORTHWHILE_DB)
      .sort((a, b) => b.separationDb - a.separationDb),
  };
}

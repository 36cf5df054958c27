// Seeded rooms with a desk, heard from any pose, so that every echo changes as the head moves.
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { CENTRED_POSE, type Pose } from "../src/geometry/pose.ts";
import type { Vector3 } from "../src/geometry/vector.ts";
import { seededNormal } from "../src/math/random.ts";
import { dbToGain } from "../src/math/scalar.ts";
import { seededRandom } from "./random.ts";
import { imageRoom, type Room, type Surroundings } from "./rooms.ts";

const ORDER = 12;
const TAPS = 8192;
const MICROPHONE_METRES = 0.005;

export interface MovingDesk {
  /** What one microphone hears, held 5 mm outside each ear in turn. The head moves 3 mm between the takes. */
  measured: Room;
  /** What the ears hear at a pose from the seat. The head has also moved 5 mm that no tracker knows of. */
  heardAt(pose: Pose): Room;
}

/** The speakers stand near `nominal` and below the ears, with the errors of an ordinary set-up. */
export function movingDesk(head: HrirSet, nominal: Vector3[], seed: number): MovingDesk {
  const [random, normal] = [seededRandom(seed), seededNormal(seed)];
  const between = (low: number, high: number): number => low + (high - low) * random();
  const [back, aside, turn] = [0.04 * normal(), 0.03 * normal(), 5 * normal()];
  const deskTopMetres = -between(0.4, 0.48);
  const height = deskTopMetres + (Math.abs(nominal[0][1]) < 0.2 ? 0.03 : between(0.12, 0.25));
  const speakers = nominal.map(
    ([x, y]): Vector3 => [x + back + 0.01 * normal(), y + aside + 0.01 * normal(), height],
  );
  const surroundings: Surroundings = {
    walls: [
      [-between(1.8, 3), nominal[0][0] + between(0.3, 0.7)],
      [-between(1.1, 2.2), between(1.1, 2.2)],
      [-1.2, between(1.2, 1.5)],
    ],
    reflection: between(0.76, 0.86),
    deskTopMetres,
    beamingHz: 2500,
  };
  const gains = speakers.map(() => dbToGain(0.7 * normal()));
  const step = (metres: number): Vector3 => {
    const radians = between(0, 2 * Math.PI);
    return [metres * Math.cos(radians), metres * Math.sin(radians), 0];
  };
  const roomAt = (pose: Pose, [x, y]: Vector3, outsideMetres: number): Room => {
    const position: Vector3 = [pose.position[0] + x, pose.position[1] + y, pose.position[2]];
    const room = imageRoom(head, speakers, { ...pose, position, yaw: pose.yaw + turn }, ORDER, TAPS, {
      ...surroundings,
      outsideMetres,
    });
    return room.map((ears, speaker) => ears.map((ear) => ear.map((tap) => tap * gains[speaker])));
  };
  const takes = [step(0), step(0.003)].map((moved) => roomAt(CENTRED_POSE, moved, MICROPHONE_METRES));
  const unseen = step(0.005);
  return {
    measured: speakers.map((_, speaker) => takes.map((take, ear) => take[speaker][ear])),
    heardAt: (pose) => roomAt(pose, unseen, 0),
  };
}

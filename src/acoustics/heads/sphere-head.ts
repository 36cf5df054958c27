import { norm } from "../../geometry/vector.ts";
import { LoneSphere, pathRoundSphereMetres } from "../spheres/lone-sphere.ts";
import { type EarPlacement, earPositions } from "./free-field-head.ts";
import { forEachEar, type Head, type Medium } from "./head.ts";

/** A rigid sphere with an ear on each side. */
export function createSphereHead(placement: EarPlacement, medium: Medium): Head {
  const ears = earPositions(placement);
  const sphere = new LoneSphere(placement.radius, medium);
  return {
    name: "rigid sphere",
    radiusMetres: placement.radius,
    ears,
    respond(source, [left, right]) {
      sphere.respond(norm(source), sphere.shape(ears[0], source), left, sphere.shape(ears[1], source), right);
      return forEachEar((ear) => pathRoundSphereMetres(source, ears[ear]) / medium.speedOfSound);
    },
  };
}

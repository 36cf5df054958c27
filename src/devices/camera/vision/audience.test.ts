import { expect, it } from "vitest";
import { Audience } from "./audience.ts";

const face = (x, look, seconds) => ({
  region: { x, y: 200, side: 100, clockwiseRad: 0 },
  appearance: [look],
  seenMs: 1000 * seconds,
});

/** The listener sits at 300 and looks like 0. */
function seated(bystander?) {
  const audience = new Audience();
  audience.choose([face(300, 0, 0)]);
  if (bystander) audience.addBystander(bystander);
  return audience;
}

/** Shows a face ten times a second, and gives the time at which it is taken. */
function secondsUntilTaken(audience, x, look, from = 0.1) {
  let tenths = 10 * from;
  while (tenths < 600 && !audience.choose([face(x, look, tenths / 10)])) tenths++;
  return tenths / 10;
}

it("waits 30 s before it takes a bystander, even a twin, and 10 s for a newcomer", () => {
  expect(secondsUntilTaken(seated(face(450, 0, 0)), 450, 0)).toBe(30.1);
  expect(secondsUntilTaken(seated(), 450, 2)).toBe(10.1);
});

it("does not take someone else who comes to the empty seat", () => {
  expect(secondsUntilTaken(seated(), 300, 2, 3)).toBe(10.1);
  expect(secondsUntilTaken(seated(face(450, 1.2, 0)), 300, 1.2, 5)).toBe(30.1);
});

it("finds the listener again, in the seat or in a bystander's", () => {
  const faces = [face(450, 2, 5), face(310, 0.4, 5)];
  expect(seated(face(450, 2, 0)).choose(faces)).toBe(faces[1]);
  const swapped = [face(300, 2, 2), face(450, 0.2, 2)];
  expect(seated(face(450, 2, 0)).choose(swapped)).toBe(swapped[1]);
});

it("keeps the listener when the light changes to make them look like a bystander", () => {
  expect(secondsUntilTaken(seated(face(450, 3, 0)), 300, 3)).toBe(0.1);
});

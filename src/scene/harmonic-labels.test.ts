import { expect, test } from "vitest";
import { seededRandom } from "../../test-support/random.ts";
import { fumaEncoding } from "../../test-support/sound-files.ts";
import { dot, fromSpherical } from "../geometry/vector.ts";
import { decoderGains, decoderPoints } from "./ambisonics.ts";
import { BED_GAIN, bedChannels } from "./beds.ts";
import { mapOfNames } from "./channel-map.ts";
import { downmixOf } from "./downmix.ts";
import { fumaLabels } from "./harmonic-labels.ts";
import { parseScene } from "./scene-schema.ts";

const LEGENDRE = [() => 1, (x) => x, (x) => (3 * x * x - 1) / 2, (x) => (5 * x ** 3 - 3 * x) / 2];

/** What each virtual speaker plays of a plane wave in Furse-Malham. */
function feedsOf(labels, azimuthDeg, elevationDeg) {
  const encoded = fumaEncoding(azimuthDeg, elevationDeg);
  const channels = bedChannels({ layout: labels });
  const points = decoderPoints(channels[0].harmonic.order);
  const gains = channels.map(({ harmonic }) => decoderGains(harmonic.order, harmonic.acn));
  return points.map((point, speaker) => ({
    ...point,
    feed: channels.reduce(
      (sum, { gain }, at) => sum + (gain / BED_GAIN) * encoded[labels[at]] * gains[at][speaker],
      0,
    ),
  }));
}

test.each([1, 2, 3])("Furse-Malham of order %i decodes as the addition theorem says", (order) => {
  const random = seededRandom(order);
  for (let trial = 0; trial < 20; trial++) {
    const [azimuth, elevation] = [360 * random(), 180 * random() - 90];
    for (const { direction, weight, feed } of feedsOf(fumaLabels((order + 1) ** 2), azimuth, elevation)) {
      const cosine = dot(direction, fromSpherical(azimuth, elevation, 1));
      const wanted = LEGENDRE.slice(0, order + 1).reduce((sum, P, n) => sum + (2 * n + 1) * P(cosine), 0);
      expect(feed).toBeCloseTo(weight * wanted, 9);
    }
  }
});

test.each([
  [3, "WXY"],
  [5, "WXYUV"],
  [6, "WXYZUV"],
  [7, "WXYUVPQ"],
  [8, "WXYZUVPQ"],
  [11, "WXYZRSTUVPQ"],
])("%i channels of a .amb file are %s, and keep a source's level and direction", (channels, letters) => {
  expect(fumaLabels(channels).join("")).toBe(letters);
  const feeds = feedsOf(fumaLabels(channels), 70, 0);
  expect(feeds.reduce((sum, { feed }) => sum + feed, 0)).toBeCloseTo(1, 9);
  for (const [axis, wanted] of fromSpherical(70, 0, 1).entries())
    expect(feeds.reduce((sum, { feed, direction }) => sum + feed * direction[axis], 0)).toBeCloseTo(
      wanted,
      9,
    );
});

test("a source on the left is in the left of the stereo mix alone", () => {
  const gains = downmixOf(parseScene({ beds: [{ layout: "fuma1" }] }));
  const { W, X, Y, Z } = fumaEncoding(90, 0);
  const mixed = (side) => [W, X, Y, Z].reduce((sum, signal, at) => sum + signal * gains[at][side], 0);
  expect(mixed(0)).toBeCloseTo(1, 9);
  expect(mixed(1)).toBeCloseTo(0, 9);
});

test("L and R are not taken for harmonics", () => {
  expect(mapOfNames(["L", "R"])).toBeUndefined();
  expect(() => parseScene({ beds: [{ layout: ["L", "R"] }] })).toThrow(/"FL" and "FR"/);
});

import { expect, it, vi } from "vitest";

// A method that halves its profile's filters, and a profile that sends each ear to its own speaker.
it("takes a new method and a new profile through the tables alone", async () => {
  vi.resetModules();
  const [{ METHODS }, { PROFILES }] = await Promise.all([
    import("../rig/methods.ts"),
    import("../rig/profiles.ts"),
  ]);
  METHODS.halved = { kind: "speakers", description: "plays at half the level." };
  PROFILES.straight = {
    description: "cancels nothing.",
    defaults: { beta: 0, maxGainDb: 6, lengthSeconds: 0.002, delaySeconds: 0.001, windowCycles: 4 },
    isFlatAtEars: false,
  };

  const { METHOD_MAKERS } = await import("./methods.ts");
  const { PROFILE_DESIGNS } = await import("./speakers/profiles/profiles.ts");
  const { SpeakerMethod } = await import("./speakers/speaker-method.ts");
  const { writeDelay } = await import("../math/frequency-grid.ts");
  const { scaleInPlace } = await import("../math/spectrum.ts");
  PROFILE_DESIGNS.straight = {
    prepare:
      (_seat, _plain, _reference, { grid }) =>
      (_plant, _plain, _reference, _maxDrive, filters) => {
        for (const ear of [0, 1]) writeDelay(filters.path(ear, ear), grid, 0, 0.8);
      },
  };
  METHOD_MAKERS.halved = (loaded, settings) =>
    new SpeakerMethod(loaded, settings, {
      ...settings.profile,
      prepare(...seat) {
        const write = settings.profile.prepare(...seat);
        return (plant, plain, reference, maxDrive, filters) => {
          write(plant, plain, reference, maxDrive, filters);
          scaleInPlace(filters.data, 0.5);
        };
      },
    });

  const { designFilters, parseRig } = await import("../index.ts");
  const { analyzeRig } = await import("../analysis.ts");
  const { rigJsonSchema } = await import("../../scripts/rig-json-schema.ts");
  const rig = { ...parseRig("stereo"), design: { method: "halved", profile: "straight" } };
  const { taps, delayFrames } = await designFilters(rig);
  expect([taps[0].length, delayFrames]).toEqual([128, 48]);
  expect(taps.map((path) => path[delayFrames])).toEqual(
    [0.4, 0, 0, 0.4].map((tap) => expect.closeTo(tap, 6)),
  );

  const { profile, bands } = await analyzeRig(rig);
  expect(profile).toBe("straight");
  expect(bands[0].separationDb).toBeCloseTo(bands[0].plainSeparationDb, 3);
  expect(rigJsonSchema().properties.design.properties.method.description).toContain('"halved" plays at');
  expect(() => parseRig({ headphones: {}, design: { method: "halved" } })).toThrow(/"beams" or "halved"/);
});

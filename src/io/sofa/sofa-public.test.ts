import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hasSharedData, sharedPath } from "../../../test-support/shared-data.ts";
import { designFilters } from "../../runtime/design-filters.ts";
import { readSofa } from "../sofa.ts";

const DESIGNS = "designs finite filters";
const OUTCOMES = {
  "hrtf/ari_nh12": DESIGNS,
  "hrtf/ari_nh14": DESIGNS,
  "hrtf/ari_nh15": DESIGNS,
  "hrtf/fabian_hor_med": DESIGNS,
  "hrtf/hutubs_pp91": DESIGNS,
  "hrtf/listen_irc1003": DESIGNS,
  "hrtf/sadie1_003": DESIGNS,
  "hrtf/sonicom_a": DESIGNS,
  "hrtf/thk_ku100_L2702": DESIGNS,
  "sofa-variants/3dti_brir_small_44k": /room responses/,
  "sofa-variants/3dti_irc1008_256s_44k": DESIGNS,
  "sofa-variants/3dti_irc1008_512s_96k": DESIGNS,
  "sofa-variants/ari_hpir_nh5": /headphone responses/,
  "sofa-variants/ari_nh4_4_freqs": /spectra at 4 frequencies/,
  "sofa-variants/berta_latTestAzi": DESIGNS,
  "sofa-variants/brt_nearfield_ild_sos_48k": /second-order filter sections/,
  "sofa-variants/cipic_003_itdInDelayField": DESIGNS,
  "sofa-variants/iosr_cortex_anechoic_48k": DESIGNS,
  "sofa-variants/libmysofa_test_h5py": /only silence/,
  "sofa-variants/libmysofa_testfile": /only silence/,
  "sofa-variants/mesh2hrtf_HRIR_6_points": DESIGNS,
  "sofa-variants/mesh2hrtf_sphere_HRTF_4pt": DESIGNS,
  "sofa-variants/sonicom_d_duplicate_poles": DESIGNS,
  "sofa-variants/thk_ku100_CIRC360_NF025": DESIGNS,
  "sofa-variants/thk_ku100_CIRC360_NF075": DESIGNS,
  "sofa-variants/thk_ku100_CIRC360_NF150": DESIGNS,
};

describe.skipIf(!hasSharedData)("every public SOFA file", () => {
  it("has its outcome listed", () => {
    // The other folders hold made-up faults, and people who were all rewritten by one program.
    const files = ["hrtf", "sofa-variants"].flatMap((folder) =>
      readdirSync(sharedPath(`data/${folder}`)).map((file) => `${folder}/${file}`),
    );
    expect(files.filter((file) => file.endsWith(".sofa")).sort()).toEqual(
      Object.keys(OUTCOMES)
        .map((file) => `${file}.sofa`)
        .sort(),
    );
  });

  it("reaches the near ear first, even from a solver's conjugate spectra", async () => {
    const bytes = readFileSync(sharedPath("data/sofa-variants/mesh2hrtf_sphere_HRTF_4pt.sofa"));
    const { responses, tapCount, sampleRate } = (await readSofa(bytes, { name: "sphere" })).hrirs;
    // The second source is on the left.
    const [left, right] = [2, 3].map((index) => {
      const sizes = responses.subarray(index * tapCount, (index + 1) * tapCount).map(Math.abs);
      return sizes.indexOf(Math.max(...sizes));
    });
    expect((1000 * (right - left)) / sampleRate).toBeCloseTo(0.7, 1);
  });

  it.each(Object.entries(OUTCOMES))("%s: %s", { timeout: 30_000 }, async (file, outcome) => {
    const design = designFilters({
      speakers: [30, -30].map((azimuth) => ({ azimuth, distance: 1.5 })),
      listeners: [{ head: sharedPath(`data/${file}.sofa`) }],
    });
    if (outcome !== DESIGNS) return expect(design).rejects.toThrow(outcome);
    const { taps } = await design;
    expect(taps.map((path) => path.every(Number.isFinite) && path.some(Boolean))).toEqual([
      true,
      true,
      true,
      true,
    ]);
  });
});

// How much louder the bypass is than the filters, K-weighted at the ears of people whom the design never saw.
import { createPlantModel } from "../src/acoustics/plant.ts";
import { Designer } from "../src/design/designer.ts";
import { spectraOf } from "../src/design/fir.ts";
import { writeWav } from "../src/io/wav.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { fftGrid } from "../src/math/frequency-grid.ts";
import { mean } from "../src/math/scalar.ts";
import type { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import { DESK_PRESETS, deskNames, readDesk } from "../test-support/desks.ts";
import { binaural, loudnessLufs, panned, piece, STEREO } from "../test-support/loudness-study.ts";
import { heardThrough, MUSIC_FFT_SIZE } from "../test-support/music-study.ts";
import { headPath, peopleOf } from "../test-support/raw-heads.ts";
import type { Room } from "../test-support/rooms.ts";

const PRESETS = [
  "desktop",
  "laptop",
  "stereo",
  "dipole",
  "quad",
  "soundbar",
  "circular-array",
  "two-listeners",
];
const PEOPLE = peopleOf("sonicom").slice(0, 4);
const sampleRate = 48_000;
const headphones = new Designer(await loadRig("headphones"));
const PROGRAMMES = {
  Stereo: STEREO,
  Mono: panned([1, 1]),
  "Hard left": panned([1, 0]),
  "Binaural, all round": binaural(headphones, [0, 45, 90, 135, 180, -135, -90, -45]),
  "Binaural, in front": binaural(headphones, [-30, 0, 30]),
};

/** Each case is a design, and the ways from its drivers to someone's ears. */
function report(title: string, cases: { designer: Designer; plants: TransferMatrix[] }[]): void {
  const steps = cases.flatMap(({ designer, plants }) => {
    const programmes = [...Object.values(PROGRAMMES), piece(designer)];
    const drives = [designer.bypass(), designer.design()].map((filters) => heardThrough(filters));
    return plants.map((plant) => {
      const [plain, filtered] = drives.map((drive) => plant.times(drive));
      return programmes.map((parts) => loudnessLufs(plain, parts) - loudnessLufs(filtered, parts));
    });
  });
  const cells = steps[0].map((_, kind) => mean(steps.map((ofPerson) => ofPerson[kind])).toFixed(1));
  console.log(`| ${title} | ${cells.join(" | ")} |`);
}

const plantOf = (room: Room): TransferMatrix => {
  const taps = room.flat().map((response) => response.subarray(0, MUSIC_FFT_SIZE));
  return spectraOf({ inputs: 2, outputs: 2, sampleRate, taps }, MUSIC_FFT_SIZE);
};

console.log(`| Bypass less filters, LU | ${Object.keys(PROGRAMMES).join(" | ")} | Demo |`);
for (const name of PRESETS) {
  const rig = { ...parseRig(name), programme: "shared" as const };
  const designer = new Designer(await loadRig(rig));
  const plants: TransferMatrix[] = [];
  for (const person of PEOPLE) {
    const listeners = rig.listeners.map((seat) => ({
      ...seat,
      head: { model: "sofa" as const, file: headPath(person) },
    }));
    const model = createPlantModel(await loadRig({ ...rig, listeners }), fftGrid(MUSIC_FFT_SIZE, sampleRate));
    plants.push(model.plantAt(designer.seats).transfer);
  }
  report(`\`${name}\``, [{ designer, plants }]);
}
for (const preset of DESK_PRESETS) {
  const rooms = await Promise.all(deskNames(preset).map(readDesk));
  report(`\`${preset}\`, at the desks`, [
    { designer: new Designer(await loadRig(preset)), plants: rooms.map(plantOf) },
  ]);
  const cases = [];
  for (const room of rooms.slice(0, 3)) {
    const files = room.map((channels) => writeWav({ sampleRate, channels }));
    const loaded = await loadRig(
      { ...parseRig(preset), measured: ["0.wav", "1.wav"] },
      { readFile: async (name) => files[Number.parseInt(name, 10)] },
    );
    cases.push({ designer: new Designer(loaded), plants: [plantOf(room)] });
  }
  report(`\`${preset}\`, measured`, cases);
}

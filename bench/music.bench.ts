// Ordinary stereo beside plain playback: a centred sound's timbre, the loudness, and a hard-panned sound's cues.
import { Designer } from "../src/design/designer.ts";
import { peakGain, spectraOf } from "../src/design/fir.ts";
import type { Pose } from "../src/geometry/pose.ts";
import { toSpherical } from "../src/geometry/vector.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { gainToDb, mean } from "../src/math/scalar.ts";
import type { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { DESK_PRESETS, deskNames, readDesk } from "../test-support/desks.ts";
import { heardThrough, MUSIC_FFT_SIZE, musicChange, musicFilters } from "../test-support/music-study.ts";
import { peopleOf, rawPlant, readHead } from "../test-support/raw-heads.ts";
import { cuesOf } from "../test-support/source-study.ts";

const WAYS = {
  binaural: undefined,
  "--width 120": { width: 120 },
  speakers: { playAs: "speakers" },
  wide: { playAs: "wide" },
} as const;
const TURN_DEG = 15;
const sets = await Promise.all(peopleOf("sonicom").map(readHead));

/** Each of `plants` is ears × speakers. */
function report(
  title: string,
  designer: Designer,
  plants: (TransferMatrix | undefined)[],
  poses?: Pose[],
): void {
  const { sampleRate } = designer;
  const throughEach = (drive: TransferMatrix): TransferMatrix[] =>
    plants.map((plant) => plant?.times(drive) ?? drive);
  const plain = throughEach(heardThrough(designer.bypass()));
  const cuesIn = (heard: TransferMatrix[]): string => {
    const cues = heard.map((ears) => cuesOf(ears, sampleRate));
    return `${mean(cues.map(({ itdSeconds }) => 1e6 * itdSeconds)).toFixed(0)} | ${mean(cues.map(({ ildDb }) => ildDb)).toFixed(1)}`;
  };
  console.log(`| ${title} | plain | | | | ${cuesIn(plain)} | |`);
  for (const [way, bed] of Object.entries(WAYS)) {
    const filters = musicFilters(designer, bed, poses);
    const heard = throughEach(heardThrough(filters));
    const changes = heard.map((ears, at) => musicChange(ears, plain[at], sampleRate));
    const cells = [
      mean(changes.map(({ timbreDb }) => timbreDb)).toFixed(1),
      mean(changes.map(({ worstBandDb }) => worstBandDb)).toFixed(1),
      [0, 1, 2].map((kind) => mean(changes.map(({ loudnessLu }) => loudnessLu[kind])).toFixed(1)).join(", "),
      cuesIn(heard),
      gainToDb(peakGain(filters)).toFixed(1),
    ];
    console.log(`| | ${way} | ${cells.join(" | ")} |`);
  }
}

console.log(
  "| Rig | Way | Timbre, dB | Worst band | LU: centre, unrelated, left | ITD, µs | ILD, dB | Peak drive, dB |",
);
for (const name of ["desktop", "laptop", "stereo", "headphones"]) {
  const loaded = await loadRig(name, { sampleRate: sets[0].sampleRate });
  const designer = new Designer(loaded);
  const azimuthsDeg = loaded.rig.speakers.map(({ position }) => toSpherical(position).azimuthDeg);
  for (const yaw of [0, TURN_DEG]) {
    const seenDeg = azimuthsDeg.map((azimuthDeg) => azimuthDeg - yaw);
    const plants =
      name === "headphones" ? [undefined] : sets.map((set) => rawPlant(set, seenDeg, MUSIC_FFT_SIZE));
    report(yaw ? `${name}, turned ${yaw}°` : name, designer, plants, [{ ...designer.seats[0], yaw }]);
  }
}
for (const preset of DESK_PRESETS) {
  const rooms = await Promise.all(deskNames(preset).map(readDesk));
  const plants = rooms.map((room) => {
    const taps = room.flat().map((response) => response.subarray(0, MUSIC_FFT_SIZE));
    return spectraOf({ inputs: 2, outputs: 2, sampleRate: 48_000, taps }, MUSIC_FFT_SIZE);
  });
  report(`${preset}, at the desks`, new Designer(await loadRig(preset)), plants);
}

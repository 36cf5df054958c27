import { signal } from "@preact/signals";
import { beforeEach, expect, it, vi } from "vitest";
import { problems } from "../../problems/problems.ts";
import { audioFile } from "../chosen-source.ts";
import {
  addAudioFiles,
  chooseAudioFiles,
  followEndedTrack,
  goTo,
  loops,
  queue,
  remove,
  trackBeside,
} from "./playlist.ts";

const open = vi.hoisted(() => new Set<object>());
vi.mock("../../storage/stored.ts", () => ({ storedSignal: (_, value) => signal(value) }));
vi.mock("../chosen-source.ts", () => ({ audioFile: signal(undefined), sourceKind: signal("file") }));
vi.mock("../audio-file.ts", () => ({
  async loadAudioFile({ name }: File) {
    if (name.includes("bad")) throw new Error("Damaged");
    const file = { name, release: () => open.delete(file) };
    open.add(file);
    return file;
  },
}));

const files = (...names: string[]) => names.map((name) => new File([], name));
const shown = () => `${queue.value.tracks.map(({ name }) => name)} > ${audioFile.value?.name}`;

beforeEach(async () => {
  loops.value = true;
  await chooseAudioFiles(...files("10", "2", "1"));
});

it("adds up quick presses, and keeps only one file open", async () => {
  await Promise.all([1, 1, 1, 1, -1, 1, 1].map((step) => goTo(trackBeside(step))));
  expect([shown(), open.size]).toEqual(["1,2,10 > 10", 1]);
});

it("goes round in a loop, and otherwise stops and goes back to the first", async () => {
  const stop = vi.fn();
  for (let track = 0; track < 5; track++) await followEndedTrack(stop);
  expect([shown(), stop.mock.calls.length]).toEqual(["1,2,10 > 10", 0]);
  loops.value = false;
  await followEndedTrack(stop);
  expect([shown(), stop.mock.calls.length]).toEqual(["1,2,10 > 1", 1]);
});

it("hands over to a neighbour when the current track is removed", async () => {
  await remove(queue.value.current);
  expect(shown()).toBe("2,10 > 2");
  await goTo(trackBeside(1));
  await remove(queue.value.current);
  expect(shown()).toBe("2 > 2");
  await remove(queue.value.current);
  expect([shown(), open.size]).toEqual([" > undefined", 0]);
});

it("names a bad file, and plays on", async () => {
  await chooseAudioFiles(...files("bad"));
  expect(shown()).toBe("1,2,10 > 1");
  await addAudioFiles(...files("bad too", "good"));
  await goTo(queue.value.tracks[3]);
  expect(shown()).toBe("1,2,10,good > good");
  expect(problems.value.get("file").what).toContain("bad too");
});

it.each([
  [true, 0],
  [false, 1],
])("takes a bad last file for the end of the queue, with the loop %s", async (isLooping, stops) => {
  const stop = vi.fn();
  loops.value = isLooping;
  await chooseAudioFiles(...files("1", "2", "3 bad", "4 bad"));
  for (let track = 0; track < 2; track++) await followEndedTrack(stop);
  expect([shown(), stop.mock.calls.length, open.size]).toEqual(["1,2 > 1", stops, 1]);
});

it("goes on backwards past a bad file", async () => {
  await chooseAudioFiles(...files("1", "2 bad", "3"));
  await goTo(queue.value.tracks[2]);
  await goTo(trackBeside(-1), -1);
  expect(shown()).toBe("1,3 > 1");
});

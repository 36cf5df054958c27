// What a user of the release is taken to have written and run. Add to it when a release adds a format or a key.
import type { RigObject } from "../../src/index.ts";
import { SAMPLE_RATE_HZ as sampleRate } from "../support/sounds.ts";

const pair = [{ azimuth: 30 }, { azimuth: -30 }];

/** Saved by the app, in full. */
export const SAVED_PRESETS = ["desktop", "laptop", "two-listeners", "circular-array", "headphones", "rise-5"];

export const TUNED_RIG: RigObject = {
  name: "Tuned by ear",
  speakers: [{ position: [0.7, 0.3, 0] }, { position: [0.7, -0.3, 0] }],
  listeners: [{ tuning: { headSize: 1.06, centring: 0.012, strength: 0.85 } }],
};

export const WRITTEN_RIGS = {
  "no-head": { sampleRate, speakers: pair },
  "no-head-tuned": { sampleRate, ...TUNED_RIG },
  wired: {
    sampleRate,
    speedOfSound: 340,
    speakers: [
      { azimuth: 25, elevation: 5, distance: 1, cabinet: { toeIn: 5 }, channel: 3, trimDb: -2, delayMs: 0.5 },
      { position: [1, -0.4, 0], band: [100, 7000], channel: 1, invert: true },
    ],
    listeners: [{ position: [0, 0.02, 0], yaw: 5, head: { model: "sphere", radius: 0.09, earAzimuth: 100 } }],
    design: { profile: "exact", beta: 0.01, taps: 256, maxGainDb: 15 },
  },
  majdak: { sampleRate, speakers: pair, design: { profile: "majdak" } },
  audition: { sampleRate, speakers: pair, audition: { head: "sphere" } },
  array: {
    sampleRate,
    speakers: [{ azimuth: 0, distance: 0.7, ring: { count: 4, radius: 0.1 } }],
    listeners: [{ head: "free-field" }],
    design: { method: "beams", taps: 256 },
  },
  room: { sampleRate, speakers: pair, measured: "room.sofa" },
  "own-cup": {
    sampleRate,
    headphones: {
      drivers: [
        { polar: 50, angle: 0 },
        { polar: 50, angle: 180 },
      ],
      cupRadius: 0.03,
      controlPoints: [
        [0.005, 0, 0.01],
        [-0.005, 0, 0.01],
        [0, 0.005, 0.01],
      ],
    },
  },
};

export const SCENE = {
  version: 1,
  sources: [
    { file: "mono.wav", azimuth: -30, elevation: 10, distance: 2, gainDb: 3 },
    { file: "mono.wav", position: [1, 1, 0], gainDb: -6 },
    {
      file: "mono.wav",
      // Moving sound may improve between releases, so the sound ends while this source still waits.
      path: [
        { time: 5, azimuth: 80 },
        { time: 6, azimuth: -80 },
      ],
    },
  ],
  beds: [{ file: "stereo.wav", layout: "stereo", width: 40, gainDb: -3 }],
};

export const POSE_FILE = `time,x,y,z,yaw,pitch,roll
0,0,0,0,0,0,0
0.05,0.01,0.02,0,5,,
0.1,0.01,0.04,-0.01,10,3,-2
`;

export const MIDI_MAPPING = {
  version: 1,
  axes: {
    yaw: { kind: "14-bit-high-first", channel: 1, controller: 16, range: 180 },
    pitch: { kind: "pitch-bend", channel: 2, range: 90 },
    roll: { kind: "14-bit-low-first", channel: 1, controller: 17, range: 60 },
    y: { kind: "7-bit", channel: 3, controller: 7, range: 1 },
  },
};

export const SWEEP = "sweep no-head.rig.json sweep.wav --seconds 0.25 --response 0.05 --high 7000";

/** Each is followed by the file to write. */
export const SOUND_COMMANDS = ["convolve filters.wav stereo.wav", "render no-head.rig.json scene.json"];

export const JSON_COMMANDS = [
  "analyze array.rig.json --json",
  "analyze room.rig.json --json",
  "analyze own-cup.rig.json --json",
  "place array.rig.json --choose 2 --band 500,2000 --json",
  "response no-head.rig.json --frequencies 500,1000",
  "measure no-head.rig.json ears.wav --sweep sweep.wav -o again.sofa --json",
];

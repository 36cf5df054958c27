import { METHODS } from "../src/rig/methods.ts";
import { PROFILES } from "../src/rig/profiles.ts";

/** What an editor shows for each key of a rig. Kept apart from the zod schema, so that no page downloads it. */
export type Descriptions = { [key: string]: string | [description: string, keys: Descriptions] };

const WIRING: Descriptions = {
  channel: "The device's channel, from 1. By default, the one after the previous driver's.",
  trimDb: "A gain that corrects this driver, in decibels. Distance needs none.",
  delayMs: "A delay that corrects this driver, in milliseconds. Distance needs none.",
  invert: "Reverses this driver's polarity.",
};

const HEAD: Descriptions = {
  model:
    "The average of many people, the KEMAR mannequin, a rigid sphere, two points with no head between them, or a SOFA file.",
  radius: "From the head's centre to each ear, in metres.",
  earAzimuth: "How far round from the nose each ear lies, in degrees.",
  file: "The path of the SOFA file, relative to the rig file.",
  mirror: "Corrects a file whose azimuths run clockwise.",
  directional: "Takes out what the head's responses have in common over all directions.",
};

const ARRAY_YAW = "The azimuth that the array faces, in degrees. By default it faces the origin.";

const SPEAKER: Descriptions = {
  azimuth: 'Degrees from the front, seen from the origin. Left is positive. Give this or "position".',
  elevation: "Degrees above the horizontal, seen from the origin. 0 by default.",
  distance: "Metres from the origin. 1.4 by default.",
  position: '[x, y, z] in metres: front, left, up. Give this or "azimuth". With a cabinet, it is the centre.',
  ring: [
    "Makes this entry a level ring of drivers about its place, numbered anticlockwise.",
    {
      count: "The number of drivers.",
      radius: "The ring's radius, in metres.",
      yaw: ARRAY_YAW,
      baffle: "Makes the drivers caps on one rigid sphere.",
      capHalfAngle: "Half the angle of each cap, in degrees. By default the caps fill 80% of the ring.",
    },
  ],
  line: [
    "Makes this entry a level line of drivers about its place, numbered from the listener's left.",
    {
      count: "The number of drivers.",
      length: "From the first driver to the last, in metres.",
      yaw: ARRAY_YAW,
    },
  ],
  cabinet: [
    "Models the speaker as a rigid sphere with a vibrating cap. Without it, the speaker is a point.",
    {
      radius: "The sphere's radius, in metres.",
      capHalfAngle: "Half the angle of the cap, in degrees.",
      toeIn: "Degrees that the cap is turned inward from facing the origin, to aim in front of it.",
    },
  ],
  baffle: [
    "Makes the driver a cap on a rigid sphere, which all drivers with the same centre share.",
    {
      centre: "The sphere's centre: [x, y, z] in metres.",
      capHalfAngle: "Half the angle of the cap, in degrees.",
    },
  ],
  band: "[lowest, highest] in hertz: the only frequencies that this speaker serves.",
  ...WIRING,
};

const HEADPHONES: Descriptions = {
  drivers: [
    "The drivers in each cup: the count of a standard layout, or a list of their places.",
    {
      polar: "Degrees from the outward axis, seen from the dome's centre.",
      angle: "Degrees round that axis, from the front toward the top.",
    },
  ],
  cupRadius: "The dome's radius, in metres.",
  rimHeight: "The height of the cylinder under the dome, in metres.",
  driverRadius: "Each driver's radius, in metres.",
  reflection: "How much of a wave the wall reflects head on: 0 absorbs all, and 1 is bare and rigid.",
  controlPoints:
    "Where the sound is controlled: a surface's name, or a list of [front, up, outward] in metres from the centre of the cup's floor.",
  earlessHead:
    "The head whose field is reproduced: a sphere with Chun's small flat patch, or with a wide one that holds a whole pinna.",
  measured: "The path of a prototype's responses from each driver to each control point.",
  routing: ["How each driver is wired: the left cup's, then the right's.", WIRING],
};

const LISTENER: Descriptions = {
  position: "The point between the ears: [x, y, z] in metres (front, left, up).",
  yaw: "Degrees that the head is turned to the left.",
  pitch: "Degrees that the nose is lifted.",
  roll: "Degrees that the right ear is lowered.",
  head: ["A head's name, the path of a .sofa file, or a model with its settings.", HEAD],
  tuning: [
    "How this listener differs from the head and the seat, as found by ear.",
    {
      headSize: "The real head's size over the model's.",
      centring: "Metres that the head really is to its own left of where the rig or the tracker puts it.",
      strength: "The gain of the cancelling sound.",
    },
  ],
};

const describeRows = (table: Record<string, { description: string }>): string =>
  Object.entries(table)
    .map(([name, { description }]) => `"${name}" ${description}`)
    .join(" ");

const DESIGN: Descriptions = {
  method: describeRows(METHODS),
  profile: describeRows(PROFILES),
  beta: "Regularisation. More gives less boost and less cancellation.",
  taps: "The filters' length. By default it follows the profile and the sample rate.",
  maxGainDb: "The most that any driver is boosted with all inputs at full scale, in decibels.",
  toleranceMetres:
    "The standard deviation of the error in where the ears are. Cancellation fades where that error would make it do harm. 0 by default.",
  lowDelay: "Halves the delay of a measured pair's filters to 2 ms, for video and games.",
  windowCycles:
    "How much of a measured room is cancelled, in cycles of each frequency. Leave it out for a pair of speakers, which then gets filters that cancel far more.",
};

export const RIG_DESCRIPTIONS: Descriptions = {
  $schema: "Where an editor finds this schema. earfield ignores it.",
  version: "The format's version.",
  name: "A title for people.",
  sampleRate: "Hertz. The engine and the render command use their own rate instead.",
  speedOfSound: "Metres a second.",
  speakers: ['The speakers, in the order of the output channels. Give these or "headphones".', SPEAKER],
  headphones: ['Headphones with several drivers in each cup. Give these or "speakers".', HEADPHONES],
  measured:
    "Responses measured at the ears: the path of a SOFA or HeSuVi file, or a list with a WAV file for each speaker, or with [left ear, right ear] files from REW for each.",
  room: [
    "The room that the speakers stand in. It changes what the analysis expects, and no filter.",
    {
      volume: "Cubic metres. By default 35 at a desk, rising to 80 with the speakers 1.4 m away.",
      reverberationSeconds: "How long its echoes take to fall by 60 dB. 0.4 by default.",
    },
  ],
  listeners: ["Who listens, and where. Inputs run listener 1 left, right, listener 2 left, right.", LISTENER],
  programme: '"separate" gives each listener two inputs of their own. "shared" gives two inputs to all.',
  audition: [
    "Plays what one listener would hear from the speakers, for ordinary headphones.",
    { head: ["The head that listens.", HEAD], listener: "Whose seat it takes, counted from 0." },
  ],
  design: ["How the filters are designed.", DESIGN],
};

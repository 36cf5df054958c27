import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { placed, placeKeys } from "../rig/schema/place-schema.ts";
import { choice, editorKeys, list, measure, section, text, versionKey } from "../rig/schema/schema-parts.ts";
import { parseJsonText, validate } from "../rig/validate.ts";
import { BED_LAYOUTS, bedChannels, MUSIC_WAYS } from "./beds.ts";
import { CHANNEL_LABELS, isWhole, labelNamed } from "./channel-map.ts";

const SCENE_VERSION = 1;

/** Along a path, azimuth may run past a full turn: 0 to 3600 is ten times round. */
const keyFrameSchema = placed(
  section(
    { time: measure("seconds", 0, 1e6), ...placeKeys, azimuth: measure("degrees", -1e9, 1e9).optional() },
    '{ "time": 2, "azimuth": 90 }',
  ),
);

const pathSchema = list(keyFrameSchema, "places", LIMITS.maxPathPlaces).refine(
  (frames) => frames.every((frame, at) => at === 0 || frame.time >= frames[at - 1].time),
  "goes back in time. Sort its places by time.",
);

const soundKeys = { file: text.optional(), gainDb: measure("decibels", -120, 40).default(0) };

const mapSchema = list(
  z.preprocess((name) => labelNamed(String(name)) ?? name, choice(CHANNEL_LABELS)),
  "speakers",
  LIMITS.maxConvolverInputs,
)
  .refine(
    isWhole,
    'lists harmonics of a sound field, but not "W". For left and right speakers, write "FL" and "FR".',
  )
  .readonly();

/** A union would report both kinds' faults, where only one kind was meant. */
const layoutSchema = z.unknown().transform((layout, context) => {
  const { data, error } = (Array.isArray(layout) ? mapSchema : choice(BED_LAYOUTS)).safeParse(layout);
  for (const { message, path } of error?.issues ?? [])
    context.addIssue({ code: "custom", message, path, continue: false });
  return data ?? z.NEVER;
});

const bedSchema = section(
  {
    layout: layoutSchema,
    width: measure("degrees", 0, 180).optional(),
    playAs: choice(MUSIC_WAYS).optional(),
    ...soundKeys,
  },
  '{ "layout": "5.1" }',
)
  .refine(
    ({ layout, width }) => width === undefined || layout === "stereo",
    'has a "width", which only stereo takes. Remove it.',
  )
  .refine(
    ({ layout, playAs }) => playAs === undefined || layout === "stereo",
    'has a "playAs", which only stereo takes. Remove it.',
  );

const sourceSchema = section(
  { ...placeKeys, ...soundKeys, path: pathSchema.optional() },
  '{ "azimuth": 30, "distance": 1 }',
).refine(
  ({ path, position, azimuth }) =>
    [path, position, azimuth].filter((given) => given !== undefined).length === 1,
  'needs one place: "azimuth", "position" or a "path".',
);

const sceneSchema = section(
  {
    version: versionKey(SCENE_VERSION),
    sources: list(sourceSchema, "sources", LIMITS.maxConvolverInputs, 0).default([]),
    beds: list(bedSchema, "beds", LIMITS.maxConvolverInputs, 0).default([]),
    ...editorKeys,
  },
  '{ "sources": [{ "azimuth": 30 }] }',
)
  .refine(
    ({ sources, beds }) => sources.length + beds.length > 0,
    'has nothing to play. List its "sources" or "beds".',
  )
  .refine(
    ({ sources, beds }) => sources.length + beds.flatMap(bedChannels).length <= LIMITS.maxConvolverInputs,
    `has more than the limit of ${LIMITS.maxConvolverInputs} channels. Mix those that stand together.`,
  );

export type Scene = z.output<typeof sceneSchema>;
export type SceneSource = Scene["sources"][number];
export type KeyFrame = z.output<typeof keyFrameSchema>;

export const parseScene = (value: unknown): Scene => validate(sceneSchema, value, "scene");

export const parseSceneText = (source: string): Scene => parseScene(parseJsonText(source, "scene"));

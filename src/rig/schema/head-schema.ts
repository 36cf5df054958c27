import * as z from "zod";
import { DEFAULT_HEAD_RADIUS_METRES } from "../head.ts";
import { flag, measure, quote, section, suggest, text } from "./schema-parts.ts";

export const BUILT_IN_HEADS = ["average", "kemar", "sphere", "free-field"] as const;
/** Without a flag, since a JSON Schema pattern has none. */
export const SOFA_PATH = /\.[sS][oO][fF][aA](\?.*)?$/;
const EXAMPLE = '{ "model": "sphere", "radius": 0.09 }';

const earPlacement = {
  radius: measure("metres", 0.03, 0.3).default(DEFAULT_HEAD_RADIUS_METRES),
  earAzimuth: measure("degrees", 45, 135).default(90),
};

const headObject = z.discriminatedUnion(
  "model",
  [
    section({ model: z.literal("average"), directional: flag.optional() }, EXAMPLE),
    section({ model: z.literal("kemar"), directional: flag.optional() }, EXAMPLE),
    section({ model: z.literal("sphere"), ...earPlacement }, EXAMPLE),
    section({ model: z.literal("free-field"), ...earPlacement }, EXAMPLE),
    section(
      { model: z.literal("sofa"), file: text, mirror: flag.default(false), directional: flag.optional() },
      EXAMPLE,
    ),
  ],
  {
    error: ({ input }) => {
      const model = (input as { model?: unknown } | null)?.model;
      if (model === undefined) return `needs a head: "average", the path of a .sofa file, or ${EXAMPLE}.`;
      return `is ${quote(model)}. ${suggest(String(model), [...BUILT_IN_HEADS, "sofa"])} A file's name must end in .sofa.`;
    },
  },
);

type HeadInput = string | z.input<typeof headObject>;

function expandShorthand(head: HeadInput): z.input<typeof headObject> {
  if (typeof head !== "string") return head;
  if (SOFA_PATH.test(head)) return { model: "sofa", file: head };
  return { model: head as (typeof BUILT_IN_HEADS)[number] };
}

export const headSchema = z.preprocess(expandShorthand, headObject) as z.ZodType<HeadSpec, HeadInput>;

export type HeadSpec = z.output<typeof headObject>;

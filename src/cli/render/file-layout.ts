import { EarfieldError } from "../../errors.ts";
import type { SceneOptions } from "../../node/files/open-scene.ts";
import type { WavInput } from "../../node/files/process-wav.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import { BED_LAYOUTS, type Bed } from "../../scene/beds.ts";
import { isSoundField } from "../../scene/channel-map.ts";
import { chooseLayout, hasWeakLabels, isPlain, reconcileLayout } from "../../scene/sound-layout.ts";

/** A layout that the user named, in the file's own order. */
export function layoutAsGiven({ path, header }: WavInput, given: Bed["layout"]): Bed["layout"] {
  const { layout = given, doubt } = reconcileLayout(path, header, given);
  if (doubt) reportWarnings([`${doubt} If the labels are right, give those as its layout.`]);
  return layout;
}

/** What a file holds that is not plain mono or stereo. Where that cannot be known, the user is asked. */
function layoutOf({ path, header }: WavInput, mayBePairs: boolean): Bed["layout"] {
  const { layout, doubt, perhaps } = chooseLayout(path, header);
  if (!layout) {
    const cure = perhaps
      ? `If it is ${perhaps}, add --layout ${perhaps}${String(perhaps).startsWith("ambix") ? `, or for Furse-Malham ${String(perhaps).replace("ambix", "fuma")}` : ""}.`
      : `--layout takes ${BED_LAYOUTS.join(", ")}, or speakers such as FL,FR,LFE.`;
    throw new EarfieldError(
      `What are the ${header.channels} channels of ${path}? ${doubt ?? "Its layout is ambiguous."} ${cure} Otherwise place each channel with --source or --scene.`,
    );
  }
  if ((mayBePairs || header.channels <= 2) && typeof layout !== "string" && !isSoundField(layout)) {
    const placed = doubt ?? `${path} labels its channels ${layout.join(", ")}, and they were placed so.`;
    const otherwise =
      header.channels <= 2 ? "is plain mono or binaural" : "holds left and right for each listener";
    reportWarnings([`${placed} If it ${otherwise}, add --layout binaural.`]);
  } else if (doubt) {
    const cure = perhaps
      ? `If it is ambisonic, add --layout ${perhaps}.`
      : "Say otherwise with --layout or --scene.";
    reportWarnings([`${doubt} ${cure}`]);
  }
  return layout;
}

/** Adds the file's own layout, unless the options place its channels or they are the rig's own inputs. */
export function placedByFile<Options extends SceneOptions>(
  options: Options,
  input: WavInput,
  rigInputs: number,
): Options {
  const { source, scene, layout, width, stereo } = options;
  const { header } = input;
  if (source || scene || layout === "binaural") return options;
  if (layout) return { ...options, layout: layoutAsGiven(input, layout) };
  const mayBePairs = header.channels === rigInputs;
  const isCalledStereo = header.channels <= 2 && (width ?? stereo) !== undefined;
  if (isPlain(header) || isCalledStereo) return options;
  if (!mayBePairs || !hasWeakLabels(header)) return { ...options, layout: layoutOf(input, mayBePairs) };
  if (header.labels && !header.areLabelsGuessed) {
    reportWarnings([
      `${input.path} was taken as left and right for each listener, though it has labels. To play it by those, add --layout ${header.labels}.`,
    ]);
  }
  return options;
}

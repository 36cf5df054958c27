import { bruteFir, ffmpeg, jconvolver } from "./command-line.ts";
import { camillaDsp, easyEffects, equalizerApo, pipeWire } from "./desktop.ts";
import type { Exporter } from "./exporter.ts";

export const EXPORTERS: Record<string, Exporter> = {
  camilladsp: camillaDsp,
  "equalizer-apo": equalizerApo,
  pipewire: pipeWire,
  easyeffects: easyEffects,
  brutefir: bruteFir,
  jconvolver,
  ffmpeg,
};

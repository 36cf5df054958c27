// Convolvers that are started from a shell.

import { EarfieldError } from "../../errors.ts";
import { indices } from "../../math/samples.ts";
import { nextPowerOfTwo } from "../../math/scalar.ts";
import { encodeWavFrames } from "../wav/wav-encode.ts";
import {
  checkChannels,
  type Exporter,
  FILTER_FILE,
  filterWav,
  lines,
  pathsOf,
  shellWord,
} from "./exporter.ts";

const PARTITION_FRAMES = 256;
const BRUTEFIR_MAX_FILTERS = 256;
/** amix can lose an input's last block, of up to 8192 frames, so that block is made silence. */
const FFMPEG_SPARE_FRAMES = 16_384;

export const bruteFir: Exporter = (filters, pathOf) => {
  const { inputs, outputs, sampleRate, taps } = filters;
  const paths = pathsOf(filters);
  if (paths.length > BRUTEFIR_MAX_FILTERS) {
    throw new EarfieldError(
      `BruteFIR takes at most ${BRUTEFIR_MAX_FILTERS} filters, and this rig has ${inputs} × ${outputs}. Export for camilladsp, or use "earfield stream".`,
    );
  }
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;
  const stream = (prefix: string, count: number, device: string): string =>
    `${indices(count)
      .map((channel) => `"${prefix}${channel}"`)
      .join(", ")} { device: "file" { path: "${device}"; }; sample: "FLOAT_LE"; channels: ${count}; };`;
  const config = lines(
    `sampling_rate: ${sampleRate};`,
    `filter_length: ${PARTITION_FRAMES},${Math.max(1, nextPowerOfTwo(taps[0].length) / PARTITION_FRAMES)};`,
    paths.map(
      ({ path }) =>
        `coeff "path${path}" { filename: ${quoted(pathOf(`path${path}.raw`))}; format: "FLOAT_LE"; };`,
    ),
    `input ${stream("in", inputs, "/dev/stdin")}`,
    `output ${stream("out", outputs, "/dev/stdout")}`,
    paths.map(
      ({ path, input, output }) =>
        `filter "filter${path}" { from_inputs: "in${input}"; to_outputs: "out${output}"; coeff: "path${path}"; };`,
    ),
  );
  const coefficients = taps.map((response, path) => [
    `path${path}.raw`,
    encodeWavFrames(
      [response],
      response.length,
      new Uint8Array(response.length * Float32Array.BYTES_PER_ELEMENT),
    ),
  ]);
  return {
    files: { ...Object.fromEntries(coefficients), "brutefir.conf": config },
    // Debian's launcher splits a path at its spaces.
    usage: `It reads and writes raw float32 until you give it your own devices: cd ${shellWord(pathOf("."))} && brutefir -quiet brutefir.conf`,
  };
};

/** jconvolver counts from 1, and looks for the filters beside its configuration. */
export const jconvolver: Exporter = (filters, pathOf) => {
  const { inputs, outputs, sampleRate, taps } = filters;
  checkChannels("jconvolver", filters);
  const config = lines(
    `# For JACK at ${sampleRate} Hz.`,
    `/convolver/new ${inputs} ${outputs} ${PARTITION_FRAMES} ${taps[0].length} 1.0`,
    pathsOf(filters).map(
      ({ path, input, output }) =>
        `/impulse/read ${input + 1} ${output + 1} 1.0 0 0 0 ${path + 1} ${FILTER_FILE}`,
    ),
  );
  return {
    files: { [FILTER_FILE]: filterWav(filters), "jconvolver.conf": config },
    usage: `With JACK at ${sampleRate} Hz, run: jconvolver ${shellWord(pathOf("jconvolver.conf"))}`,
  };
};

/** `afir` has no matrix, so each input gets a file of its own paths, and the results are summed. */
export const ffmpeg: Exporter = (filters, pathOf) => {
  const { inputs, outputs, sampleRate, taps } = filters;
  checkChannels("ffmpeg", filters);
  const each = indices(inputs);
  // Any other sound is mixed to fit, where it would else lose channels.
  const layout = ["mono", "stereo"][inputs - 1] ?? `${inputs}C`;
  // A capital C is a bare count of channels. A small one names a speaker layout, which few counts have.
  const graph = [
    `[0:a]aformat=sample_fmts=fltp:sample_rates=${sampleRate}:channel_layouts=${layout},apad=pad_len=${taps[0].length + FFMPEG_SPARE_FRAMES},asplit=${inputs}${each.map((input) => `[all${input}]`).join("")}`,
    ...each.flatMap((input) => [
      `[all${input}]pan=${outputs}C|${indices(outputs)
        .map((output) => `c${output}=c${input}`)
        .join("|")}[in${input}]`,
      `[in${input}][${input + 1}:a]afir=$unity[out${input}]`,
    ]),
    `${each.map((input) => `[out${input}]`).join("")}amix=inputs=${inputs}:normalize=0`,
  ];
  const script = lines(
    "#!/bin/sh",
    '[ $# -eq 2 ] || { echo "Usage: sh convolve.sh INPUT OUTPUT.wav" >&2; exit 2; }',
    'here=$(dirname -- "$0")',
    "# afir rescales the filters unless told not to, and without irnorm it doubles them.",
    "unity=gtype=none:irgain=0.5",
    "if ffmpeg -hide_banner -h filter=afir | grep -q irnorm; then unity=irnorm=-1; fi",
    `exec ffmpeg -hide_banner -loglevel warning -i "file:$1" ${each.map((input) => `-guess_layout_max 0 -i "file:$here/input${input + 1}.wav"`).join(" ")} \\`,
    `  -filter_complex "${graph.join(";")}" -c:a pcm_f32le "file:$2"`,
  );
  const responses = each.map((input) => [
    `input${input + 1}.wav`,
    filterWav({ ...filters, taps: taps.slice(input * outputs, (input + 1) * outputs) }),
  ]);
  return {
    files: { ...Object.fromEntries(responses), "convolve.sh": script },
    usage: `Run: sh ${shellWord(pathOf("convolve.sh"))} INPUT OUTPUT.wav`,
  };
};

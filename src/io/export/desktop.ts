// Convolvers that sit in front of a whole system's sound.

import { EarfieldError } from "../../errors.ts";
import { indices } from "../../math/samples.ts";
import {
  checkChannels,
  type Exporter,
  FILTER_FILE,
  filterWav,
  isWindowsPath,
  lines,
  MAX_CHANNELS,
  pathsOf,
  shellWord,
} from "./exporter.ts";

/** CamillaDSP 4. It ignores a filter file's rate, so the configuration fixes the device's. */
export const camillaDsp: Exporter = (filters, pathOf) => {
  const { inputs, outputs, sampleRate } = filters;
  const paths = pathsOf(filters);
  const sourcesOf = (output: number): string =>
    indices(inputs)
      .map((input) => `{channel: ${input * outputs + output}}`)
      .join(", ");
  const config = lines(
    "devices:",
    `  samplerate: ${sampleRate} # The filters are for this rate alone.`,
    "  chunksize: 1024",
    "  # format: F32_LE suits Alsa, Stdin, Stdout and files. Wasapi and CoreAudio take F32.",
    "  # Pulse and PipeWire take no format, so remove the key. Version 3 spells it FLOAT32LE.",
    `  capture: {type: Stdin, channels: ${inputs}, format: F32_LE}`,
    `  playback: {type: Stdout, channels: ${outputs}, format: F32_LE}`,
    "filters:",
    paths.map(
      ({ path }) =>
        `  path${path}: {type: Conv, parameters: {type: Wav, filename: ${JSON.stringify(pathOf(FILTER_FILE))}, channel: ${path}}}`,
    ),
    "mixers:",
    ["  spread:", `    channels: {in: ${inputs}, out: ${paths.length}}`, "    mapping:"],
    paths.map(({ path, input }) => `      - {dest: ${path}, sources: [{channel: ${input}}]}`),
    ["  gather:", `    channels: {in: ${paths.length}, out: ${outputs}}`, "    mapping:"],
    indices(outputs).map((output) => `      - {dest: ${output}, sources: [${sourcesOf(output)}]}`),
    "pipeline:",
    "  - {type: Mixer, name: spread}",
    paths.map(({ path }) => `  - {type: Filter, channels: [${path}], names: [path${path}]}`),
    "  - {type: Mixer, name: gather}",
  );
  const path = pathOf("camilladsp.yml");
  // Windows' command prompt knows no single quotes, and its paths hold no double ones.
  const word = isWindowsPath(path) ? `"${path}"` : shellWord(path);
  return {
    files: { [FILTER_FILE]: filterWav(filters), "camilladsp.yml": config },
    usage: `Put your own devices under capture and playback, with the format that the comment there gives, then run: camilladsp ${word}`,
  };
};

/**
 * At another rate Equalizer APO skips the convolution but not the copies, which would leave mono. On a device with
 * too few channels it would drop outputs without a word. Hence the Ifs.
 */
export const equalizerApo: Exporter = (filters) => {
  const { inputs, outputs, sampleRate } = filters;
  const paths = pathsOf(filters);
  const channels = Math.max(inputs, outputs);
  const sumOf = (output: number): string =>
    indices(inputs)
      .map((input) => `P${input * outputs + output}`)
      .join("+");
  const config = lines(
    `If: sampleRate == ${sampleRate}`,
    `If: outputChannelCount >= ${channels}`,
    `Copy: ${paths.map(({ path, input }) => `P${path}=${input + 1}`).join(" ")}`,
    `Channel: ${paths.map(({ path }) => `P${path}`).join(" ")}`,
    `Convolution: ${FILTER_FILE}`,
    `Copy: ${indices(outputs)
      .map((output) => `${output + 1}=${sumOf(output)}`)
      .join(" ")}`,
    "Channel: all",
    "EndIf:",
    "EndIf:",
  );
  return {
    files: { [FILTER_FILE]: filterWav(filters), "earfield.txt": config },
    usage: `Copy both files into Equalizer APO's config folder, and add the line "Include: earfield.txt" to config.txt. The device must run at ${sampleRate} Hz, with at least ${channels} channels.`,
  };
};

export const easyEffects: Exporter = (filters) => {
  if (filters.inputs !== 2 || filters.outputs !== 2) {
    throw new EarfieldError(
      `EasyEffects is stereo only, and this rig has ${filters.inputs} inputs and ${filters.outputs} outputs. Export for ${Math.max(filters.inputs, filters.outputs) > MAX_CHANNELS ? "camilladsp" : "pipewire"} instead.`,
    );
  }
  return {
    files: { "earfield.irs": filterWav(filters) },
    usage:
      "In EasyEffects, add a Convolver, import earfield.irs, and turn Autogain off. Leave the stereo width at 100%. Four-channel files need version 8.0.5 or later. With an earlier one, export for pipewire.",
  };
};

const MIXER_INPUTS = 8;

/** A whole client configuration, since not every system has the filter-chain.conf that a fragment would extend. */
export const pipeWire: Exporter = (filters, pathOf) => {
  const { inputs, outputs, sampleRate } = filters;
  checkChannels("PipeWire", filters);
  const node = (label: string, name: string, more = ""): string =>
    `          { type = builtin label = ${label} name = ${name}${more} }`;
  const link = (from: string, to: string): string => `          { output = "${from}:Out" input = "${to}" }`;
  // A mixer spreads each input, since PipeWire 0.3.65 overruns its memory if a copy feeds more than 16 paths.
  const nodes = indices(inputs).map((input) => node("mixer", `in${input}`));
  const links: string[] = [];
  for (const { path, input, output } of pathsOf(filters)) {
    nodes.push(
      node(
        "convolver",
        `path${path}`,
        ` config = { filename = ${JSON.stringify(pathOf(FILTER_FILE))} channel = ${path} }`,
      ),
    );
    // A mixer's last input takes the sum of the mixer after it.
    const [mixer, slot] = [Math.floor(input / (MIXER_INPUTS - 1)), input % (MIXER_INPUTS - 1)];
    if (slot === 0) nodes.push(node("mixer", `out${output}_${mixer}`));
    if (slot === 0 && mixer > 0)
      links.push(link(`out${output}_${mixer}`, `out${output}_${mixer - 1}:In ${MIXER_INPUTS}`));
    links.push(
      link(`in${input}`, `path${path}:In`),
      link(`path${path}`, `out${output}_${mixer}:In ${slot + 1}`),
    );
  }
  // Unlabelled channels go by index, where speaker labels would be moved or mixed.
  // With the rate fixed, PipeWire resamples the sound around the filters, and leaves their gain alone.
  const format = (count: number): string =>
    `audio.rate = ${sampleRate} audio.channels = ${count} audio.position = [ ${
      count === 2
        ? "FL FR"
        : indices(count)
            .map((channel) => `AUX${channel}`)
            .join(" ")
    } ]`;
  const config = lines(
    [
      "context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }",
      "context.modules = [",
      "  { name = libpipewire-module-rt flags = [ ifexists nofail ] }",
      ...["protocol-native", "client-node", "adapter"].map(
        (name) => `  { name = libpipewire-module-${name} }`,
      ),
      "  { name = libpipewire-module-filter-chain",
      "    args = {",
      '      node.description = "earfield"',
    ],
    [
      "      filter.graph = {",
      "        nodes = [",
      ...nodes,
      "        ]",
      "        links = [",
      ...links,
      "        ]",
    ],
    `        inputs = [ ${indices(inputs)
      .map((input) => `"in${input}:In 1"`)
      .join(" ")} ]`,
    `        outputs = [ ${indices(outputs)
      .map((output) => `"out${output}_0:Out"`)
      .join(" ")} ]`,
    "      }",
    `      capture.props = { node.name = "earfield" media.class = Audio/Sink ${format(inputs)} }`,
    `      playback.props = { node.name = "earfield_out" node.passive = true stream.dont-remix = true ${format(outputs)} }`,
    ["    }", "  }", "]"],
  );
  return {
    files: { [FILTER_FILE]: filterWav(filters), "earfield.conf": config },
    usage: `${outputs === 2 ? "" : 'Link the ports of "earfield_out" to your device in order, with pw-link or a patchbay. '}Play to the output "earfield" while this runs: pipewire -c ${shellWord(pathOf("earfield.conf"))}`,
  };
};

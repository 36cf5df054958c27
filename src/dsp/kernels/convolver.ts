export { forwardFft, inverseFft } from "./fft";
export { multiplyAccumulate } from "./multiply-accumulate";
export { addRows, crossfade, normaliseSpectra, sanitise } from "./samples";

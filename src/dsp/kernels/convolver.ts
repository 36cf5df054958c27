export { forwardFft, inverseFft } from "./fft";
export { listTerms, multiplyAccumulate } from "./multiply-accumulate";
export { addMagnitudes, addRows, crossfade, isSilent, isWithin, normaliseSpectra, sanitise } from "./samples";

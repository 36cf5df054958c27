// Volume and look-ahead limiter. Each limiter has an instance to itself, so its state is kept in globals.
//
//   needed[n]   = min(1, 1 / the largest magnitude on any channel)
//   envelope[n] = min(needed[n − L … n]), held, then released
//   gain[n]     = a weighted mean of envelope[n − L … n], applied to the sample from n − L
//
// Every term of that mean is at most needed[n − L], so the ceiling holds however the gain is smoothed.

import { keepWithin } from "./samples";

/** 2⁶⁴. Anything larger counts as infinite. */
const LARGEST: f32 = 1.8446744e19;
/** The release aims a little above 1, so that it arrives. */
const RELEASE_AIM: f64 = 1.001;

let channels: usize = 0;
let blockFrames: usize = 0;
let lookAhead: usize = 0;
let holdFrames = 0;
let releaseStep: f64 = 0;

/** [channel][lookAhead + blockFrames]: the delayed samples, then the new ones. */
let lines: usize = 0;
/** [channel][blockFrames] */
let results: usize = 0;
/** [lookAhead + blockFrames] each. */
let needed: usize = 0;
let envelope: usize = 0;
/** [blockFrames] each. */
let peaks: usize = 0;
let gains: usize = 0;

let level: f64 = 1;
let holdLeft = 0;
/** Frames until the last reduction has left the look-ahead. At zero the limiter is a plain delay. */
let busyFrames: usize = 0;

let volumeTarget: f64 = 1;
let volumeStep: f64 = 0;
let rampLeft = 0;

/** `scratch` has room for 2·lookAhead + 4·blockFrames floats. `blockFrames` is a multiple of four. */
export function configure(
  channelCount: usize,
  maxFrames: usize,
  lookAheadFrames: usize,
  hold: i32,
  releaseFrames: i32,
  lineAddress: usize,
  resultAddress: usize,
  scratch: usize,
): void {
  channels = channelCount;
  blockFrames = maxFrames;
  lookAhead = lookAheadFrames;
  holdFrames = hold;
  releaseStep = 1 / f64(releaseFrames);
  lines = lineAddress;
  results = resultAddress;
  peaks = scratch;
  gains = peaks + blockFrames * 4;
  needed = gains + blockFrames * 4;
  envelope = needed + lineBytes();
  for (let at = needed; at < envelope + lineBytes(); at += 4) store<f32>(at, 1);
}

/** Moves the volume in a straight line from where it is now. */
export function rampVolume(target: f64, frames: i32): void {
  if (target === volumeTarget) return;
  volumeStep = frames > 0 ? (target - currentVolume()) / f64(frames) : 0;
  volumeTarget = target;
  rampLeft = frames;
}

function currentVolume(): f64 {
  return volumeTarget - volumeStep * f64(rampLeft);
}

function lineBytes(): usize {
  return (lookAhead + blockFrames) * 4;
}

/** Moves a line's last `lookAhead` values to its start. For so few, a loop is far quicker than memory.copy. */
function keepLookAhead(line: usize, frames: usize): void {
  for (const end = line + lookAhead * 4; line < end; line += 16)
    v128.store(line, v128.load(line + frames * 4));
}

/** Applies the volume to the new samples, zeroes the non-finite ones, and finds each frame's peak. */
function admit(frames: usize): void {
  for (let at: usize = 0; at < frames * 4; at += 4) {
    if (rampLeft > 0) rampLeft--;
    store<f32>(gains + at, f32(currentVolume()));
  }
  const zero = f32x4.splat(0);
  const largest = f32x4.splat(LARGEST);
  const stride = lineBytes();
  const end = lines + channels * stride;
  for (let at: usize = 0; at < frames * 4; at += 16) {
    const volume = v128.load(gains + at);
    let peak = zero;
    for (let sample = lines + lookAhead * 4 + at; sample < end; sample += stride) {
      const values = keepWithin(f32x4.mul(v128.load(sample), volume), zero, largest);
      v128.store(sample, values);
      peak = f32x4.pmax(peak, f32x4.abs(values));
    }
    v128.store(peaks + at, peak);
  }
}

function isOverCeiling(frames: usize): bool {
  for (let at: usize = 0; at < frames * 4; at += 4) if (load<f32>(peaks + at) > 1) return true;
  return false;
}

function followEnvelope(target: f64): void {
  if (target <= level) {
    level = target;
    holdLeft = holdFrames;
  } else if (holdLeft > 0) {
    holdLeft--;
  } else {
    level = min(target, level + (RELEASE_AIM - level) * releaseStep);
  }
}

function lowestIn(window: usize): f32 {
  let lowest: f32 = 1;
  for (let at: usize = 0; at <= lookAhead * 4; at += 4) {
    const value = load<f32>(window + at);
    if (value < lowest) lowest = value;
  }
  return lowest;
}

/** Parabolic weights give the attack an S shape. They are whole numbers, so a mean of ones is exactly 1. */
function smoothedOver(window: usize): f32 {
  let sum: f64 = 0;
  let weights: f64 = 0;
  for (let frame: usize = 0; frame <= lookAhead; frame++) {
    const weight = f64(i32((frame + 1) * (lookAhead + 1 - frame)));
    sum += weight * f64(load<f32>(window + frame * 4));
    weights += weight;
  }
  return f32(sum / weights);
}

function computeGains(frames: usize): void {
  const newest = lookAhead * 4;
  for (let at: usize = 0; at < frames * 4; at += 4) {
    store<f32>(needed + newest + at, 1 / max<f32>(1, load<f32>(peaks + at)));
    followEnvelope(lowestIn(needed + at));
    store<f32>(envelope + newest + at, f32(level));
    store<f32>(gains + at, smoothedOver(envelope + at));
    if (level < 1) busyFrames = lookAhead + 1;
    else if (busyFrames > 0) busyFrames--;
  }
  keepLookAhead(needed, frames);
  keepLookAhead(envelope, frames);
}

/** Takes `frames` new samples from the end of each line, and writes as many delayed ones to the results. */
export function limit(frames: usize): void {
  admit(frames);
  if (busyFrames > 0 || isOverCeiling(frames)) computeGains(frames);
  else for (let at: usize = 0; at < frames * 4; at += 16) v128.store(gains + at, f32x4.splat(1));

  const ceiling = f32x4.splat(1);
  const floor = f32x4.splat(-1);
  for (let channel: usize = 0; channel < channels; channel++) {
    const line = lines + channel * lineBytes();
    const result = results + channel * blockFrames * 4;
    for (let at: usize = 0; at < frames * 4; at += 16) {
      const limited = f32x4.mul(v128.load(line + at), v128.load(gains + at));
      // The clamp can only ever remove a rounding error.
      v128.store(result + at, f32x4.pmin(f32x4.pmax(limited, floor), ceiling));
    }
    keepLookAhead(line, frames);
  }
}

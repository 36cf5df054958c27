/** 2⁻⁵⁰, or −301 dB. Smaller values are dropped, as their products would be denormal, and so slow. */
const SMALLEST: f32 = 8.881784e-16;
/** 2³². Larger input is not sound, and could overflow once summed. */
const LARGEST: f32 = 4294967296;

/** Zeroes the lanes whose magnitude lies outside the range. NaN fails both comparisons. */
export function keepWithin(values: v128, smallest: v128, largest: v128): v128 {
  const magnitudes = f32x4.abs(values);
  return v128.and(values, v128.and(f32x4.ge(magnitudes, smallest), f32x4.le(magnitudes, largest)));
}

/** Zeroes NaN, infinite, huge and vanishing samples. `frames` is a multiple of four. */
export function sanitise(samples: usize, frames: usize): void {
  const smallest = f32x4.splat(SMALLEST);
  const largest = f32x4.splat(LARGEST);
  for (const end = samples + frames * 4; samples < end; samples += 16) {
    v128.store(samples, keepWithin(v128.load(samples), smallest, largest));
  }
}

/** `frames` is a multiple of four. Sound is recognised at its first samples. */
export function isSilent(samples: usize, frames: usize): bool {
  for (const end = samples + frames * 4; samples < end; samples += 16) {
    if (v128.any_true(f32x4.abs(v128.load(samples)))) return false;
  }
  return true;
}

/** False if any sample is NaN or beyond ±`limit`. `frames` is a multiple of four. */
export function isWithin(samples: usize, frames: usize, limit: f32): bool {
  const limits = f32x4.splat(limit);
  let within = i32x4.splat(-1);
  for (const end = samples + frames * 4; samples < end; samples += 16) {
    within = v128.and(within, f32x4.le(f32x4.abs(v128.load(samples)), limits));
  }
  return i32x4.all_true(within);
}

/** Scales filter spectra by 1/size, which the inverse FFT leaves out, and drops what then vanishes. */
export function normaliseSpectra(spectra: usize, floats: usize, size: usize): void {
  const scale = f32x4.splat(1 / f32(size));
  const smallest = f32x4.splat(SMALLEST / 1024);
  const largest = f32x4.splat(f32.MAX_VALUE);
  for (const end = spectra + floats * 4; spectra < end; spectra += 16) {
    v128.store(spectra, keepWithin(f32x4.mul(v128.load(spectra), scale), smallest, largest));
  }
}

/** sum[row][frame] += source[row][frame], where the source's rows are `sourceStride` bytes apart. */
export function addRows(sum: usize, source: usize, sourceStride: usize, rows: usize, frames: usize): void {
  for (let row: usize = 0; row < rows; row++, source += sourceStride) {
    for (let at: usize = 0; at < frames * 4; at += 16, sum += 16) {
      v128.store(sum, f32x4.add(v128.load(sum), v128.load(source + at)));
    }
  }
}

/**
 * from += (to − from)·w over `frames` frames of each row, with w = (framesDone + frame + 1) / fadeFrames.
 * In this form, equal signals pass bit for bit.
 */
export function crossfade(
  from: usize,
  to: usize,
  rowStride: usize,
  rows: usize,
  frames: i32,
  framesDone: i32,
  fadeFrames: i32,
): void {
  const step: f32 = 1 / f32(fadeFrames);
  for (let row: usize = 0; row < rows; row++, from += rowStride, to += rowStride) {
    let counts = f32x4.add(f32x4.splat(f32(framesDone)), f32x4(1, 2, 3, 4));
    let frame = 0;
    for (; frame + 4 <= frames; frame += 4, counts = f32x4.add(counts, f32x4.splat(4))) {
      const old = v128.load(from + frame * 4);
      const change = f32x4.sub(v128.load(to + frame * 4), old);
      v128.store(from + frame * 4, f32x4.add(old, f32x4.mul(change, f32x4.mul(counts, f32x4.splat(step)))));
    }
    for (; frame < frames; frame++) {
      const old = load<f32>(from + frame * 4);
      const change = load<f32>(to + frame * 4) - old;
      store<f32>(from + frame * 4, old + change * (f32(framesDone + frame + 1) * step));
    }
  }
}

/** sums[bin] += |spectrum[bin]|, for a spectrum whose groups are adjacent. Returns the largest sum. */
export function addMagnitudes(sums: usize, spectrum: usize, bins: usize): f32 {
  let peaks = f32x4.splat(0);
  for (const end = sums + bins * 4; sums < end; sums += 16, spectrum += 32) {
    const re = v128.load(spectrum);
    const im = v128.load(spectrum, 16);
    const sum = f32x4.add(v128.load(sums), f32x4.sqrt(f32x4.add(f32x4.mul(re, re), f32x4.mul(im, im))));
    v128.store(sums, sum);
    peaks = f32x4.pmax(peaks, sum);
  }
  return max(
    max(f32x4.extract_lane(peaks, 0), f32x4.extract_lane(peaks, 1)),
    max(f32x4.extract_lane(peaks, 2), f32x4.extract_lane(peaks, 3)),
  );
}

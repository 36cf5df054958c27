/** sum += wa·a + wb·b + wc·c + wd·d, over `floats` floats, a multiple of 4. Addresses are bytes. */
export function addFour(
  sum: usize,
  floats: usize,
  a: usize,
  wa: f32,
  b: usize,
  wb: f32,
  c: usize,
  wc: f32,
  d: usize,
  wd: f32,
): void {
  const weightA = f32x4.splat(wa);
  const weightB = f32x4.splat(wb);
  const weightC = f32x4.splat(wc);
  const weightD = f32x4.splat(wd);
  for (let at: usize = 0; at < floats << 2; at += 16) {
    const first = f32x4.add(f32x4.mul(weightA, v128.load(a + at)), f32x4.mul(weightB, v128.load(b + at)));
    const second = f32x4.add(f32x4.mul(weightC, v128.load(c + at)), f32x4.mul(weightD, v128.load(d + at)));
    v128.store(sum + at, f32x4.add(v128.load(sum + at), f32x4.add(first, second)));
  }
}

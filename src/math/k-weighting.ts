/** The two stages of ITU-R BS.1770, as the analogue filters that its coefficients at 48 kHz stand for. */
const SHELF = { hz: 1682, q: Math.SQRT1_2, gain: 10 ** (4 / 20) };
const HIGH_PASS_HZ = 38.1;

/** How much the power at one frequency counts toward loudness. */
export function kWeighting(frequencyHz: number): number {
  const shelf = (frequencyHz / SHELF.hz) ** 2;
  const highPass = (frequencyHz / HIGH_PASS_HZ) ** 2;
  const damping = shelf / SHELF.q ** 2;
  return (
    (((1 - SHELF.gain * shelf) ** 2 + SHELF.gain * damping) / ((1 - shelf) ** 2 + damping)) *
    (highPass / (1 + highPass)) ** 2
  );
}

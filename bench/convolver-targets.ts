interface Target {
  claim: string;
  isMet(figure: number): boolean;
  unit: string;
}

const atLeast = (claim: string, limit: number): Target => ({
  claim: `${claim}: at least ${limit}×`,
  isMet: (figure) => figure >= limit,
  unit: "×",
});
const atMost = (claim: string, limit: number, unit = "×"): Target => ({
  claim: `${claim}: at most ${limit}${unit}`,
  isMet: (figure) => figure <= limit,
  unit,
});

const TARGETS = {
  zita: atLeast("Speed over zita-convolver", 2),
  zitaMean: atLeast("The geometric mean of that, over the first four shapes", 2.5),
  nodes: atLeast("Speed in the worklet over ConvolverNodes", 4),
  nodeSpread: atMost("99.9th percentile over the mean, in Node, unless under 100 µs", 4),
  workletSpread: atMost("99.9th percentile over the mean, in the worklet, unless under 100 µs", 4),
  swaps: atMost("Cost of 60 swaps a second over fixed filters", 2.5),
  trackedSwaps: atMost("The same with `swapsOften`, as the engine sets it", 2.5),
  decay: atMost("Cost of a decay to silence over noise", 1),
  taps: atMost("Cost of ten times the taps", 4),
  outputs: atMost("Cost of ten times the outputs", 11),
  accuracy: atMost("Error against direct convolution", -120, " dB"),
};

/** Gathers each target's figures, and says which are met. */
export class Scorecard {
  private readonly entries: { target: Target; text: string; isMet: boolean }[] = [];

  add(name: keyof typeof TARGETS, label: string, figure: number, isExcused = false): void {
    const target = TARGETS[name];
    const isMet = isExcused || target.isMet(figure);
    const text = `${label} ${figure.toFixed(figure < 0 ? 0 : 2)}${target.unit}${isMet ? "" : " (missed)"}`;
    this.entries.push({ target, text, isMet });
  }

  print(): void {
    for (const target of Object.values(TARGETS)) {
      const entries = this.entries.filter((entry) => entry.target === target);
      const verdict = entries.every(({ isMet }) => isMet) ? "met" : "MISSED";
      console.log(`  ${(entries.length > 0 ? verdict : "skipped").padEnd(8)}${target.claim}`);
      if (entries.length > 0) console.log(`          ${entries.map(({ text }) => text).join(", ")}`);
    }
  }
}

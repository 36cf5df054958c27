import { EarfieldError } from "../src/errors.ts";
import { seededRandom } from "./random.ts";

/** For a long campaign: `EARFIELD_FUZZ_RUNS=100000 EARFIELD_FUZZ_SEED=2 npx vitest run fuzz`. */
const RUNS = Number(process.env.EARFIELD_FUZZ_RUNS ?? 150);
const SEED = Number(process.env.EARFIELD_FUZZ_SEED ?? 1);
const MAX_BYTES = 2 ** 15;
/** A datagram's worth. */
const MAX_NESTED_BYTES = 4000;

const INTEGERS = [7, 8, 15, 16, 24, 31, 32, 53, 63].flatMap((bits) => [
  2n ** BigInt(bits) - 1n,
  2n ** BigInt(bits),
]);
const FLOATS = [Number.NaN, Number.POSITIVE_INFINITY, -0, 5e-324, 1e-40, 3e38, -1e308];
const NUMERALS = ",0,-1,0.5,65536,499999,4294967296,1e17,-1e17,1e308,-1e308,1e999,NaN,0x10".split(",");
const MARKS = [...'\0\n\r\t "#,;[]{}\uFEFF', "/*", '{"a":'];

export interface FuzzTarget {
  /** Well-formed inputs to start from. */
  samples: Uint8Array[];
  /** The format's own names and keywords. */
  words?: string[];
  /** Puts an input inside one more level of the format. */
  nest?: (inner: Uint8Array) => Uint8Array;
  /** Parses `bytes`, and asserts that the result is sound. It may throw an `EarfieldError` instead. */
  check: (bytes: Uint8Array) => unknown;
}

/** Damages samples where parsers are weakest: in whole fields, counts, lengths and nesting. */
function createMutator({ samples, words = [], nest }: FuzzTarget, seed: number): () => Uint8Array {
  const random = seededRandom(seed);
  const below = (count: number): number => Math.floor(random() * count);
  const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)];
  /** Small numbers are the likeliest, because headers come first. */
  const skewed = (count: number): number => Math.floor((count + 1) ** random()) - 1;
  const placeIn = (bytes: Uint8Array): number => pick([below, skewed])(bytes.length + 1);
  const splice = (bytes: Uint8Array, at: number, removed: number, added: Uint8Array): Buffer =>
    Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  const repeated = (part: Uint8Array): Uint8Array =>
    part.length > 0 ? Buffer.alloc(part.length * (1 + skewed(MAX_BYTES / part.length)), part) : part;
  const word = (): Buffer => Buffer.from(pick([...words, ...MARKS]));

  const field = (length: number): Buffer => {
    const bytes = Buffer.alloc(8);
    const width = pick([1, 2, 4, 4, 8]);
    if (width < 4 || random() < 0.7)
      bytes.writeBigInt64LE(
        BigInt.asIntN(64, pick([pick(INTEGERS), BigInt(below(18) - 9), BigInt(below(length))])),
      );
    else if (width === 4) bytes.writeFloatLE(pick(FLOATS));
    else bytes.writeDoubleLE(pick(FLOATS));
    return random() < 0.5 ? bytes.subarray(0, width) : bytes.subarray(0, width).reverse();
  };
  const replaceMatch = (bytes: Buffer, pattern: RegExp, replace: (match: Buffer) => Uint8Array): Buffer => {
    const matches = [...bytes.toString("latin1", 0, 2048).matchAll(pattern)];
    if (matches.length === 0) return bytes;
    const { index, 0: text } = pick(matches);
    return splice(bytes, index, text.length, replace(bytes.subarray(index, index + text.length)));
  };

  const mutations: ((bytes: Buffer, at: number) => Uint8Array)[] = [
    (bytes, at) => splice(bytes, at, 1, Uint8Array.of(below(256))),
    (bytes, at) => {
      const value = field(bytes.length);
      return splice(bytes, at - (at % Math.min(value.length, 4)), value.length, value);
    },
    (bytes) => replaceMatch(bytes, /-?\d[\d.]*/g, () => Buffer.from(pick(NUMERALS))),
    (bytes) => replaceMatch(bytes, /[a-z_]{2,}/gi, word),
    (bytes) => replaceMatch(bytes, /.*\n/g, repeated),
    (bytes, at) => bytes.subarray(0, at),
    (bytes, at) => splice(bytes, at, 1 + skewed(64), Buffer.alloc(0)),
    (bytes, at) => splice(bytes, at, 0, pick([word(), repeated(word())])),
    (bytes, at) => splice(bytes, at, 0, repeated(bytes.subarray(at, at + 1 + skewed(64)))),
    (bytes, at) => {
      const other = pick(samples);
      return splice(bytes, at, bytes.length, other.subarray(pick([at, placeIn(other)])));
    },
    (bytes) => {
      let nested: Uint8Array = bytes;
      for (let depth = 1 + skewed(300); nest && depth > 0 && nested.length < MAX_NESTED_BYTES; depth--)
        nested = nest(nested);
      return nested;
    },
  ];

  return () => {
    let bytes: Buffer = Buffer.from(pick(samples));
    for (let left = 1 + skewed(5); left > 0; left--)
      bytes = Buffer.from(pick(mutations)(bytes, placeIn(bytes)).subarray(0, MAX_BYTES));
    return Uint8Array.from(bytes);
  };
}

/** Fails at the first input that gives neither a sound result nor an `EarfieldError`. Returns how many gave a result. */
export async function fuzz(target: FuzzTarget): Promise<number> {
  const mutate = createMutator(target, SEED);
  let accepted = 0;
  for (const sample of target.samples) await target.check(sample);
  for (let run = 0; run < RUNS; run++) {
    const bytes = mutate();
    try {
      await target.check(bytes);
      accepted++;
    } catch (cause) {
      if (cause instanceof EarfieldError) continue;
      const start = JSON.stringify(Buffer.from(bytes).toString("latin1", 0, 300));
      throw new Error(`Seed ${SEED}, run ${run}: ${bytes.length} bytes, starting ${start}`, { cause });
    }
  }
  return accepted;
}

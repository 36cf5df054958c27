// Which file is which path, as far as their names tell. The user has the last word.

const EAR_WORD = /^(ear|mic|microphone)$/;
const SPEAKER_WORD = /^(speaker|loudspeaker|spk|spkr|ls|source)$/;

/** "leftEar_FR" has left, ear and fr, and "LR" has l and r. */
const wordsOf = (name: string): string[] =>
  (
    name
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/\p{L}+/gu) ?? []
  ).flatMap((word) => (/^[lr]{2}$/.test(word) ? [...word] : word));

const sideOf = (word: string): number[] =>
  /^(f?l|left)$/.test(word) ? [0] : /^(f?r|right)$/.test(word) ? [1] : [];

/** 2 × the speaker's side + the ear's, with left as 0. The speaker is named first unless the words say otherwise. */
function pathOf(name: string): number | undefined {
  const words = wordsOf(name);
  const sides = words.flatMap(sideOf);
  if (sides.length !== 2) return undefined;
  const [earAt, speakerAt] = [EAR_WORD, SPEAKER_WORD].map((kind) =>
    words.findIndex((word) => kind.test(word)),
  );
  const [speaker, ear] = earAt >= 0 && earAt < speakerAt ? sides.toReversed() : sides;
  return 2 * speaker + ear;
}

/** Speaker by speaker, and the left ear first. `isRightFirst` is for a pair whose first speaker is the right one. */
export function inPathOrder<Named extends { name: string }>(files: Named[], isRightFirst = false): Named[] {
  const sorted = files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const order = isRightFirst ? [2, 3, 0, 1] : [0, 1, 2, 3];
  const named = order.flatMap((path) => sorted.find(({ name }) => pathOf(name) === path) ?? []);
  return files.length === 4 && named.length === 4 ? named : sorted;
}

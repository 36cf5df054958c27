/** Bad input, as opposed to a bug. The message names the cause and the cure, and is fit to show to a user. */
export class EarfieldError extends Error {
  override readonly name = "EarfieldError";
}

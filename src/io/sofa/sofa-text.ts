import type { Attribute } from "h5wasm";
import { decodeText } from "../../rig/decode-text.ts";

/** HDF5's H5T_CSET_UTF8. */
const UTF8_LABEL = 1;
/** What Windows-1252 makes of the bytes from 0x80 to 0x9F. */
const PUNCTUATION = decodeText(Uint8Array.from({ length: 32 }, (_, at) => 0x80 + at));

const byteOf = (character: string): number =>
  PUNCTUATION.includes(character) ? 0x80 + PUNCTUATION.indexOf(character) : character.charCodeAt(0);

/**
 * Writers store text as a scalar or an array of one, and may pad it with NULs. netCDF labels its UTF-8 as ASCII, which
 * h5wasm decodes a byte to a character: as Windows-1252 in a browser, and as Latin-1 in some versions of Node.
 */
export function attributeText(attribute: Pick<Attribute, "value" | "metadata"> | undefined): string {
  const value = attribute?.value ?? "";
  const text = (Array.isArray(value) ? value.join("") : String(value)).replaceAll("\u0000", "");
  const isDecoded = attribute?.metadata.cset === UTF8_LABEL;
  return (isDecoded ? text : decodeText(Uint8Array.from(text, byteOf))).trim();
}

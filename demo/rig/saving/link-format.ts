// A link's fragment is `rig=1.DATA`, or `VIEW&rig=1.DATA`. DATA is the rig's JSON, in zlib's format, in base64url.
import { EarfieldError, parseRigText, type Rig } from "earfield";
import { tidyRig } from "../rig-text.ts";

const LINK_VERSION = 1;
const MAX_LINK_CHARACTERS = 32_000;
const MAX_INFLATED_BYTES = 2 ** 18;
/** Deflate expands 1,032 times at most, so no one piece can inflate far past the limit. */
const PIECE_BYTES = 256;

const ASK_FOR_A_FILE = "Ask for the link again, or for the rig as a file.";
const DAMAGED = `It is damaged, or was cut short on its way. ${ASK_FOR_A_FILE}`;
const TOO_LARGE = "The rig is too large for a link. Share it as a file instead.";

/** The parts of a fragment, without its `#`. `code` is undefined unless it holds a rig. */
export function splitFragment(fragment: string): { view?: string; code?: string } {
  const [, view, code] = /^(?:([\w-]*)&)?rig(?:=|%3D)(.*)$/is.exec(fragment) ?? [];
  return { view, code };
}

export async function encodeRig(rig: Rig): Promise<string> {
  const json = new Blob([JSON.stringify(tidyRig(rig))]);
  const packed = await new Response(
    json.stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const code = `${LINK_VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  if (json.size > MAX_INFLATED_BYTES || code.length > MAX_LINK_CHARACTERS) throw new EarfieldError(TOO_LARGE);
  return code;
}

async function inflate(packed: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  let fed = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull(controller) {
      if (fed < packed.length) controller.enqueue(packed.slice(fed, fed + PIECE_BYTES));
      else controller.close();
      fed += PIECE_BYTES;
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
  const inflated = new Uint8Array(MAX_INFLATED_BYTES);
  for (let length = 0; ; ) {
    const { done, value } = await reader.read();
    if (done) return inflated.subarray(0, length);
    if (length + value.length > MAX_INFLATED_BYTES) {
      await reader.cancel();
      throw new EarfieldError(TOO_LARGE);
    }
    inflated.set(value, length);
    length += value.length;
  }
}

export async function decodeRig(code: string): Promise<Rig> {
  if (code.length > MAX_LINK_CHARACTERS) throw new EarfieldError(TOO_LARGE);
  // The sentence that held the link may have left its full stop or bracket on the end.
  const [, version, data] = /^(\d+)\.([\w-]*)/.exec(code) ?? [];
  if (Number(version) > LINK_VERSION) {
    throw new EarfieldError("It was made by a newer earfield. Open it there, or update this one.");
  }
  if (Number(version) !== LINK_VERSION) throw new EarfieldError(DAMAGED);
  let json: Uint8Array;
  try {
    const binary = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
    json = await inflate(Uint8Array.from(binary, (character) => character.charCodeAt(0)));
  } catch (error) {
    throw error instanceof EarfieldError ? error : new EarfieldError(DAMAGED);
  }
  return parseRigText(json);
}

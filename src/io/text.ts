export { decodeText } from "../rig/decode-text.ts";

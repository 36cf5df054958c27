import { EarfieldError } from "../../errors.ts";
import { looksLikeRewText } from "../../io/rew-text.ts";
import { looksLikeSofa } from "../../io/sofa/sofa-file.ts";
import { type ByteSource, looksLikeWav, otherSoundFormat } from "../../io/wav/wav-header.ts";
import { withInputFile } from "../../node/files/input-file.ts";
import { withRig, withRigFile } from "../../node/files/open-rig.ts";
import { printable } from "../../node/terminal/report.ts";
import { decodeText } from "../../rig/decode-text.ts";
import { isPresetName } from "../../rig/presets.ts";
import { inspectRig } from "./inspect-rig.ts";
import { inspectSofa } from "./inspect-sofa.ts";
import { inspectWav } from "./inspect-wav.ts";
import type { Inspection } from "./inspection.ts";

const SNIFF_BYTES = 8192;

export async function inspect(path: string): Promise<void> {
  const { kind, facts, warnings, caveat, fault } = isPresetName(path)
    ? await withRig(path, inspectRig)
    : await withInputFile(path, (source, location) => inspectFile(source, path, location));

  const shown = facts.filter(([, value]) => value !== "");
  const width = Math.max(...shown.map(([label]) => label.length));
  const lines = [
    `${path}: ${kind}`,
    ...shown.map(([label, value]) => `  ${label.padEnd(width)}  ${value.replace(/\s+/g, " ")}`),
    // Here warnings are the result that was asked for, so they go to stdout.
    ...warnings.map((warning) => `warning: ${warning}`),
  ];
  if (caveat) lines.push(caveat);
  else if (!fault && warnings.length === 0) lines.push("Nothing looks wrong.");
  process.stdout.write(`${printable(lines.join("\n"))}\n`);
  if (fault) throw fault;
}

/** Content decides. The name only picks the reader that can best explain a file that is none of the three. */
async function inspectFile(source: ByteSource, path: string, location: string): Promise<Inspection> {
  const start = await source.read(0, SNIFF_BYTES);
  if (looksLikeWav(start) || otherSoundFormat(start)) return inspectWav(source, path);
  if (looksLikeSofa(start)) return inspectSofa(source, path, location);
  if (/^\s*[{/]/.test(decodeText(start)) || /\.jsonc?$/i.test(path) || looksLikeRewText(start)) {
    return withRigFile(source, path, inspectRig);
  }
  if (/\.sofa$/i.test(path)) return inspectSofa(source, path, location);
  if (/\.wav$/i.test(path)) return inspectWav(source, path);
  throw new EarfieldError(
    `${path} is ${source.size === 0 ? "empty" : "not a SOFA, WAV or rig file"}. Check the path.`,
  );
}

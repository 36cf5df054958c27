import { parseRig, parseRigText } from "earfield";
import { downloadMeasurement } from "../../measure/kept.ts";
import { downloadFile } from "../../storage/download.ts";
import { headFiles, measuredFiles, readBytes } from "../../storage/files.ts";
import { rig } from "../rig.ts";
import { rigFileName, rigFileText } from "../rig-text.ts";
import { rigNews } from "./kept-rigs.ts";
import { openRig, quoted } from "./open-rig.ts";

const MAX_RIG_MEGABYTES = 4;

export const openRigFile = (file: File): Promise<void> =>
  openRig(`“${file.name}” could not be used as a rig.`, async () => {
    const [bytes] = await readBytes([file], MAX_RIG_MEGABYTES);
    const opened = parseRigText(bytes);
    return parseRig({ ...opened, name: opened.name ?? file.name.replace(/\.jsonc?$/i, "") });
  });

/** The same file serves the command line, and this page at another address. Its measurement goes with it. */
export async function saveRigFile(): Promise<void> {
  const saved = rig.value;
  const name = rigFileName(saved);
  downloadFile(name, rigFileText(saved), "application/json");
  const needed = [...headFiles(saved), ...measuredFiles(saved)];
  const beside = needed.length > 0 ? ` Keep ${quoted(needed)} in the same folder.` : "";
  rigNews.value = `Saved as ${name}.${beside}`;
  await downloadMeasurement(saved);
}

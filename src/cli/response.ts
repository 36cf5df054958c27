import { responseOf } from "../analysis/response.ts";
import { reportWarnings } from "./report.ts";
import { openRig } from "./rig-argument.ts";

export async function response(rig: string, options: { frequencies: number[] }): Promise<void> {
  const { loaded } = await openRig(rig);
  const { warnings, ...result } = responseOf(loaded, options.frequencies);
  reportWarnings(warnings);
  process.stdout.write(`${JSON.stringify(result)}\n`);
}

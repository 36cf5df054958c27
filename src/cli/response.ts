import { computeResponse } from "../analysis/response.ts";
import { withRig } from "../node/files/open-rig.ts";
import { reportWarnings } from "../node/terminal/report.ts";

export async function response(rig: string, options: { frequencies: number[] }): Promise<void> {
  const result = await withRig(rig, (checked, loadOptions) =>
    computeResponse(checked, options.frequencies, loadOptions),
  );
  reportWarnings(result.warnings);
  process.stdout.write(`${JSON.stringify(result)}\n`);
}

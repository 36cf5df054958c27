import { expect, it } from "vitest";
import { Designer } from "../../design/designer.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { loadRig } from "../../load/load-rig.ts";
import { PathDesigner } from "../../runtime/path-designer.ts";

// Node itself loads the thread's entry, so it must be the built one.
const BUILT = new URL("../../../dist/node/design/design-thread.js", import.meta.url).href;

it("designs in a thread what this one would, outlives a failed design, and refuses once closed", async () => {
  const { DesignThread } = await import(BUILT);
  const loaded = await loadRig("stereo");
  const here = new PathDesigner(new Designer(loaded));
  const thread = await DesignThread.start(loaded);
  const request = { convolver: "rig", poses: [{ ...CENTRED_POSE, yaw: 20 }] };
  expect(thread.layout).toEqual(here.layout);
  await expect(thread.designSpectra({ ...request, convolver: "scene" })).rejects.toThrow(/no scene/);
  const spare = await thread.designSpectra({ convolver: "rig", poses: "bypass" });
  expect([...(await thread.designSpectra(request, spare))]).toEqual([...here.designSpectra(request)]);
  await thread.close();
  await expect(thread.designSpectra(request)).rejects.toThrow(/has stopped/);
});

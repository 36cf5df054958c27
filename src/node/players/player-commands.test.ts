import { expect, it, vi } from "vitest";
import { hasPulseAudio, startPulse } from "../../../e2e/support/pulse.ts";
import { choosePlayer, describePlayer } from "./player-commands.ts";

it.skipIf(!hasPulseAudio)("offers no more channels than PulseAudio's sink has", async () => {
  const pulse = await startPulse({ channels: 4 });
  try {
    for (const name of ["PULSE_SERVER", "PULSE_COOKIE"]) vi.stubEnv(name, pulse.env[name]);
    expect(await describePlayer(choosePlayer("pulse"))).toEqual({ name: "pulse", channels: 4 });
  } finally {
    vi.unstubAllEnvs();
    await pulse.stop();
  }
});

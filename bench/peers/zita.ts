import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile, readInterleaved, runMeasured } from "./native.ts";
import { largestPartitions, type Peer } from "./peer.ts";

const endToEnd = (rows: Float32Array[]): Buffer => Buffer.concat(rows.map((row) => Buffer.from(row.buffer)));

export const zita: Peer = {
  name: "zita-convolver",
  isNative: true,
  whatIsMissing: (folder) =>
    compile("zita-driver", folder, ["-lzita-convolver", "-lfftw3f", "-lpthread"])
      ? undefined
      : "apt install g++ libzita-convolver-dev libfftw3-dev",
  settings({ shape, filters, signals }, folder) {
    const { inputs, outputs, tapCount } = shape;
    writeFileSync(join(folder, "taps.raw"), endToEnd(filters.taps));
    writeFileSync(join(folder, "signals.raw"), endToEnd(signals));
    return largestPartitions(shape, 2).flatMap((largest) =>
      [0, 1].map((vectorMode) => {
        const time = (rounds: number) =>
          runMeasured(folder, "zita-driver", [inputs, outputs, tapCount, largest, vectorMode, rounds]);
        return {
          label: `partitions up to ${largest}${vectorMode ? ", vector mode" : ""}`,
          time,
          render() {
            time(0);
            return readInterleaved(join(folder, "out.raw"), outputs);
          },
        };
      }),
    );
  },
};

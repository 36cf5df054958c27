import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import { applyDelay, type FrequencyGrid } from "../math/frequency-grid.ts";
import { dbToGain } from "../math/scalar.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import { channelsOf, type Routing } from "../rig/routing.ts";

/** Builds each driver's channel, trim, delay and polarity into its filters, so that every way out agrees. */
export class OutputRouting {
  /** [driver]: its output channel, from 0. */
  readonly channels: number[];
  readonly outputs: number;
  /** How much longer the delays make the filters. */
  readonly extraTaps: number;
  /** Whether the filters pass unchanged. */
  readonly isPlain: boolean;
  private readonly gains: number[];
  private readonly delaysFrames: number[];

  constructor(
    drivers: readonly Routing[],
    private readonly sampleRate: number,
  ) {
    this.channels = channelsOf(drivers);
    this.outputs = Math.max(...this.channels) + 1;
    this.gains = drivers.map(({ trimDb = 0, invert }) => (invert ? -1 : 1) * dbToGain(trimDb));
    this.delaysFrames = drivers.map(({ delayMs = 0 }) => (delayMs * sampleRate) / 1000);
    this.extraTaps = Math.round(Math.max(...this.delaysFrames));
    this.isPlain = drivers.every(
      (_, at) => this.channels[at] === at && this.gains[at] === 1 && this.delaysFrames[at] === 0,
    );
  }

  /** `spectra` is drivers × inputs. Fractions of a sample are delayed there, and whole ones after `toFir`. */
  route(
    spectra: TransferMatrix,
    grid: FrequencyGrid,
    toFir: (spectra: TransferMatrix) => FilterMatrix,
  ): FilterMatrix {
    if (this.isPlain) return toFir(spectra);
    const corrected = spectra.clone();
    this.delaysFrames.forEach((frames, driver) => {
      for (let input = 0; input < spectra.columns; input++) {
        applyDelay(
          corrected.path(driver, input),
          grid,
          (frames - Math.round(frames)) / this.sampleRate,
          this.gains[driver],
        );
      }
    });
    const filters = toFir(corrected);
    const { outputs } = this;
    const taps = Array.from(
      { length: filters.inputs * outputs },
      () => new Float32Array(filters.taps[0].length + this.extraTaps),
    );
    filters.taps.forEach((response, path) => {
      const driver = path % filters.outputs;
      const input = Math.floor(path / filters.outputs);
      taps[input * outputs + this.channels[driver]].set(response, Math.round(this.delaysFrames[driver]));
    });
    return { ...filters, outputs, taps };
  }
}

import type { Convolver } from "../src/dsp/convolver/convolver.ts";
import type { Spectra } from "../src/runtime/path-layout.ts";

/** One convolver's line to the design worker, along which a single buffer shuttles. */
export class SpectraLink {
  /** Kept from the worker until the convolver can take new filters, which paces the designing. */
  private held: Spectra | undefined;
  private readonly transferList = [new ArrayBuffer(0)];

  constructor(
    private readonly convolver: Convolver,
    private readonly port: MessagePort,
  ) {
    port.onmessage = ({ data }: MessageEvent<Spectra>) => {
      convolver.setSpectra(data);
      this.held = data;
      this.returnSpectra();
    };
  }

  returnSpectra(): void {
    if (!this.held || this.convolver.swapPending) return;
    this.transferList[0] = this.held.buffer;
    this.port.postMessage(this.held, this.transferList);
    this.held = undefined;
  }

  close(): void {
    this.port.close();
  }
}

import type { Designer } from "../design/designer.ts";
import { SceneDesigner } from "../design/scenes/scene-designer.ts";
import { FilterPacker } from "../dsp/convolver/filter-packer.ts";
import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import type { SceneChannel } from "../scene/scene-channel.ts";
import type { ConvolverName, DesignRequest, PathLayout, Spectra } from "./path-layout.ts";

/** Answers a scheduler's requests, on whichever thread designs. */
export class PathDesigner {
  readonly layout: PathLayout;
  private readonly scene: SceneDesigner | undefined;
  private readonly packers: Partial<Record<ConvolverName, FilterPacker>> = {};

  constructor(
    private readonly rig: Designer,
    channels: readonly SceneChannel[] = [],
  ) {
    const { sampleRate, shape, crossfadeFrames, delayFrames, flightSeconds, headroomDb, seats, warnings } =
      rig;
    const scene = channels.length > 0 ? new SceneDesigner(rig, channels) : undefined;
    this.scene = scene;
    this.layout = {
      sampleRate,
      shape,
      crossfadeFrames,
      delayFrames,
      flightSeconds,
      headroomDb,
      seats,
      warnings,
    };
    this.layout.scene = scene && {
      shape: scene.shape,
      crossfadeFrames: scene.crossfadeFrames,
      feeds: scene.feeds,
      extraDelayFrames: scene.extraDelayFrames,
      positions: channels.map(({ position }) => position),
    };
  }

  design(request: DesignRequest): FilterMatrix {
    if (request.convolver === "scene") return this.sceneDesigner.design(request.poses, request.positions);
    return request.poses === "bypass"
      ? this.rig.bypass()
      : this.rig.design(request.poses, request.errorsMetres);
  }

  /** The filters in the form that a convolver on another thread takes. `into` saves a new buffer. */
  designSpectra(request: DesignRequest, into?: Spectra): Spectra {
    const { shape } = request.convolver === "scene" ? this.sceneDesigner : this.rig;
    const packer = this.packers[request.convolver] ?? new FilterPacker(shape);
    this.packers[request.convolver] = packer;
    const spectra = into ?? new Float32Array(packer.floatCount);
    packer.pack(this.design(request), spectra);
    return spectra;
  }

  private get sceneDesigner(): SceneDesigner {
    if (!this.scene) throw new Error("A scene's filters were asked for, but there is no scene.");
    return this.scene;
  }
}

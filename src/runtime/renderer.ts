import type { Designer } from "../design/designer.ts";
import type { SceneChannel } from "../scene/scene-channel.ts";
import type { HeadMotion } from "../tracking/pose-track.ts";
import { CountedPath } from "./counted-path.ts";
import { PathDesigner } from "./path-designer.ts";
import { Scheduler, type Script } from "./scheduler.ts";

export interface RenderedScene extends Pick<Script, "positionsAt"> {
  channels: readonly SceneChannel[];
}

/** The engine for offline work: the same filters, crossfades and limiter, with the sound waiting for each design. */
export class Renderer extends CountedPath {
  private readonly designer: PathDesigner;
  private readonly scheduler: Scheduler;

  /** `motions` move the first listeners, on the clock of the output. The rest stay in their seats. */
  constructor(rig: Designer, motions: readonly HeadMotion[] = [], scene?: RenderedScene) {
    const designer = new PathDesigner(rig, scene?.channels);
    super(designer.layout);
    this.designer = designer;
    this.scheduler = new Scheduler(designer.layout, { motions, positionsAt: scene?.positionsAt });
    this.beginFades();
  }

  process(inputs: Float32Array[], outputs: Float32Array[]): void {
    if (this.scheduler.hasScript) for (const _ of this.playByFades(inputs, outputs)) this.beginFades();
    else this.play(inputs, outputs);
  }

  private beginFades(): void {
    const { scheduler, soundSeconds } = this;
    scheduler.advance({ nowSeconds: soundSeconds, soundSeconds, playsOn: false, outputSeconds: 0 });
    for (const [name, convolver] of this.dueConvolvers()) {
      const request = scheduler.next(name);
      if (request) convolver.setFilters(this.designer.design(request));
    }
  }
}

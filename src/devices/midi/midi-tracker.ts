import { EarfieldError } from "../../errors.ts";
import { SourceTracker } from "../../tracking/create-tracker.ts";
import { type MidiMapping, parseMidiMapping } from "../../tracking/protocols/midi-mapping.ts";
import type { Tracker, TrackerAxis } from "../../tracking/tracker.ts";
import { MidiSource, type MidiTrackerOptions } from "./midi-source.ts";

export type { MidiTrackerOptions };

export interface LearnOptions {
  /** The control's whole travel: 180 degrees or 1 metre by default. */
  range?: number;
  signal?: AbortSignal;
}

export interface MidiTracker extends Tracker {
  /** The names of all the MIDI inputs that are plugged in. */
  readonly ports: string[];
  /** What has been learnt. Store it, and pass it to the next tracker. */
  readonly mapping: MidiMapping;
  /** Binds the next control that is moved. Aborting, stopping or learning again rejects with an `AbortError`. */
  learn(axis: TrackerAxis, options?: LearnOptions): Promise<void>;
}

class WebMidiTracker extends SourceTracker implements MidiTracker {
  constructor(private readonly midi: MidiSource) {
    super(midi);
  }

  get ports(): string[] {
    return this.midi.ports.map(({ name }) => name);
  }

  get mapping(): MidiMapping {
    return this.midi.learnt.mapping;
  }

  learn(axis: TrackerAxis, options?: LearnOptions): Promise<void> {
    return this.midi.learn(axis, options);
  }
}

function checkChoice(name: string, value: string | undefined, choices: string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new EarfieldError(`There is no MIDI ${name} "${value}". Choose from ${choices.join(", ")}.`);
}

/** Follows a Supperware Head Tracker, a MrHeadTracker, or any controls that it has learnt. */
export function createMidiTracker(options: MidiTrackerOptions = {}): MidiTracker {
  checkChoice("device", options.device, ["supperware", "mrheadtracker", "learnt"]);
  checkChoice("mode", options.mode, ["angles", "quaternion"]);
  const mapping = parseMidiMapping(options.mapping ?? { version: 1, axes: {} });
  return new WebMidiTracker(new MidiSource(options, mapping));
}

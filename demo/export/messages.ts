import type { Rig } from "earfield";

export interface ExportRequest {
  rig: Rig;
  program: string;
  sampleRate: number;
  folder?: string;
}

export interface Archive {
  zip: Uint8Array<ArrayBuffer>;
  usage: string;
  warnings: string[];
}

export type ToWorker = { request: ExportRequest } | { path: string; bytes: Uint8Array };

export type FromWorker =
  | { wanted: string }
  | { fraction: number }
  | { archive: Archive }
  | { error: { name: string; message: string } };

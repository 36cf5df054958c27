import type { exportNames } from "earfield";

export type ProgramName = (typeof exportNames)[number];

export interface Program {
  title: string;
  purpose: string;
  /** Present when its configuration names the filters by full path. */
  exampleFolder?: string;
}

export const PROGRAMS: Record<ProgramName, Program> = {
  "equalizer-apo": { title: "Equalizer APO", purpose: "Windows: everything that the computer plays." },
  camilladsp: {
    title: "CamillaDSP",
    purpose: "macOS, Linux, Windows, and streamers such as a Raspberry Pi.",
    exampleFolder: "/Users/me/earfield or C:\\earfield",
  },
  pipewire: {
    title: "PipeWire",
    purpose: "Most Linux desktops, with nothing more to install.",
    exampleFolder: "/home/me/earfield",
  },
  easyeffects: { title: "EasyEffects", purpose: "Linux desktops, set up with the mouse. Stereo only." },
  brutefir: {
    title: "BruteFIR",
    purpose: "Linux, for rigs with very many speakers.",
    exampleFolder: "/home/me/earfield",
  },
  jconvolver: { title: "jconvolver", purpose: "Linux studios that run JACK." },
  ffmpeg: { title: "ffmpeg", purpose: "Converts sound files, on any system with a Unix shell." },
  wav: { title: "Plain filter WAV", purpose: "The filters alone, for any other convolver." },
};

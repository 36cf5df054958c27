// macOS and Windows let no program make an output. A driver, the "cable", offers one, and SoX records its far end.
import { execFile } from "node:child_process";
import { EarfieldError } from "../../errors.ts";

export interface CableDevice {
  name: string;
  /** Unknown on Windows. */
  channels?: number;
  isDefault?: boolean;
}

export interface CableSystem {
  /** SoX's name for the system's sound interface. */
  driver: string;
  cablePattern: RegExp;
  /** What to record, given the output that programs play to. */
  farEndOf(cable: CableDevice): string;
  installCable(channels: number): string;
  installSox: string;
  /** Where the default output is chosen. */
  settings: string;
  /** Where recording is allowed. Without that, the system gives zeros and no error. */
  permission: string;
  listOutputs(): Promise<CableDevice[]>;
}

/** Both streams, whatever the exit code. Undefined if the program is missing. */
const outputOf = (program: string, ...args: string[]): Promise<string | undefined> =>
  new Promise((resolve) => {
    execFile(program, args, { timeout: 15_000 }, (error, stdout, stderr) =>
      resolve(error?.code === "ENOENT" ? undefined : stdout || stderr),
    );
  });

export async function checkSox({ installSox }: CableSystem): Promise<void> {
  if ((await outputOf("sox", "--version")) === undefined)
    throw new EarfieldError(`--system needs SoX. ${installSox}.`);
}

interface ProfiledDevice {
  _name: string;
  coreaudio_device_output?: number;
  coreaudio_default_audio_output_device?: string;
}

async function listMacOutputs(): Promise<CableDevice[]> {
  let groups: { _items?: ProfiledDevice[] }[];
  try {
    groups = [
      ...JSON.parse((await outputOf("system_profiler", "SPAudioDataType", "-json")) ?? "").SPAudioDataType,
    ];
  } catch (cause) {
    throw new EarfieldError(
      "system_profiler did not list the sound devices. It needs macOS 10.15 or later.",
      { cause },
    );
  }
  return groups
    .flatMap(({ _items = [] }) => _items)
    .filter((device) => device.coreaudio_device_output)
    .map((device) => ({
      name: device._name,
      channels: Number(device.coreaudio_device_output),
      isDefault: device.coreaudio_default_audio_output_device === "spaudio_yes",
    }));
}

/** SoX names every device while it looks for one that is not there. Number −1 only stands for the default. */
async function listWindowsOutputs(): Promise<CableDevice[]> {
  const log = (await outputOf("sox", "-V6", "-n", "-t", "waveaudio", "earfield lists the devices")) ?? "";
  return [...log.matchAll(/Enumerating output device +\d+: "(.*)"/g)].map(([, name]) => ({ name }));
}

export const MACOS: CableSystem = {
  driver: "coreaudio",
  cablePattern: /^BlackHole/,
  farEndOf: ({ name }) => name,
  installCable: (channels) =>
    `Install BlackHole with "brew install blackhole-${channels > 2 ? 16 : 2}ch", and restart the computer`,
  installSox: 'Install it with "brew install sox"',
  settings: "System Settings > Sound",
  permission: "your terminal under System Settings > Privacy & Security > Microphone",
  listOutputs: listMacOutputs,
};

export const WINDOWS: CableSystem = {
  driver: "waveaudio",
  cablePattern: /^CABLE In|VB-Audio Virtual/,
  farEndOf: () => "CABLE Output",
  installCable: () => "Install VB-Cable from https://vb-audio.com/Cable/, and restart the computer",
  installSox: "Install it from https://sourceforge.net/projects/sox/, and add its folder to PATH",
  settings: "Settings > System > Sound",
  permission: "desktop apps under Settings > Privacy & security > Microphone",
  listOutputs: listWindowsOutputs,
};

/** The narrowest that will do, unless the user has made another the default. */
export function chooseCable(system: CableSystem, outputs: CableDevice[], wanted: number): CableDevice {
  const [cable] = outputs
    .filter(({ name, channels = wanted }) => system.cablePattern.test(name) && channels >= wanted)
    .sort(
      (a, b) => Number(b.isDefault ?? 0) - Number(a.isDefault ?? 0) || (a.channels ?? 0) - (b.channels ?? 0),
    );
  if (cable) return cable;
  throw new EarfieldError(
    `--system needs a virtual output of ${wanted} channels. ${system.installCable(wanted)}.`,
  );
}

/** Never a cable, and never "the default", which is about to be the cable. */
export function chooseDevice(system: CableSystem, outputs: CableDevice[], wanted?: string): CableDevice {
  const real = outputs.filter(({ name }) => !system.cablePattern.test(name));
  // Windows cuts its names to 31 characters.
  const isNamed = ({ name }: CableDevice): boolean =>
    name === wanted || name.trim() === wanted?.slice(0, 31).trim();
  const device =
    wanted === undefined
      ? real.length === 1
        ? real[0]
        : real.find(({ isDefault }) => isDefault)
      : real.find(isNamed);
  if (device) return device;
  if (real.length === 0) throw new EarfieldError("There is no sound device to play to. Plug one in.");
  const names = real.map(({ name }) => `"${name}"`).join(", ");
  throw new EarfieldError(`Say which output has the speakers. Give --device one of: ${names}.`);
}

import type { JSX } from "preact";
import { canCaptureTab } from "../devices/capture.ts";
import { DeviceSelect } from "../devices/DeviceSelect.tsx";
import { isRemote } from "../remote/mode.ts";
import { cup } from "../rig/rig.ts";
import { bind } from "../ui/bind.ts";
import { Choice } from "../ui/Choice.tsx";
import { inputDeviceId, ownSound, type SourceKind, sourceKind } from "./chosen-source.ts";
import { QueueList } from "./files/QueueList.tsx";
import { canPlace } from "./placing/play-as.ts";
import { LayoutQuestion, SourceControls } from "./placing/SourceControls.tsx";
import { SecondSound } from "./SecondSound.tsx";

type Offer = { value: SourceKind; title: string };

const RECORDED: Offer[] = [
  { value: "built-in", title: "Demo" },
  { value: "file", title: "File" },
];

/** They cannot be sent to an engine outside the page. */
const LIVE: Offer[] = [
  { value: "line", title: "Line in" },
  ...(canCaptureTab ? [{ value: "tab", title: "Another tab" } as const] : []),
];

const MAX_TITLE_LENGTH = 16;

const shortened = (name: string): string =>
  name.length > MAX_TITLE_LENGTH ? `${name.slice(0, MAX_TITLE_LENGTH - 1)}…` : name;

function offers(): Offer[] {
  const own = ownSound.value;
  if (own) return [{ value: "own", title: shortened(own.name) }, ...RECORDED];
  return isRemote ? RECORDED : [...RECORDED, ...LIVE];
}

const HINTS: Record<SourceKind, string> = {
  own: "This is the sound that “earfield play” was started with.",
  "built-in": "A shaker passes your left ear, and a harp your right. Then four instruments circle your head.",
  file: "You can also drop files on the page. Binaural recordings, made for headphones, work best. Stereo, surround and ambisonics play too.",
  line: "Press Play to open the input. A microphone near the speakers will howl.",
  tab: "Press Play, then pick the tab and share its audio. The tab then plays only through earfield.",
};

const HEADPHONE_HINTS: Record<SourceKind, string> = {
  ...HINTS,
  file: "You can also drop files on the page. Ordinary stereo or mono works best.",
  line: "Press Play to open the input.",
};

export function SoundSettings(): JSX.Element {
  const kind = sourceKind.value;
  return (
    <>
      <Choice label="Source" isLabelHidden options={offers()} {...bind(sourceKind)} />
      {kind === "file" && <QueueList />}
      <LayoutQuestion />
      {kind === "line" && <DeviceSelect label="Input" kind="audioinput" deviceId={inputDeviceId} />}
      <p class="hint">{(cup.value ? HEADPHONE_HINTS : HINTS)[kind]}</p>
      {canPlace.value && <SourceControls />}
      <SecondSound />
    </>
  );
}

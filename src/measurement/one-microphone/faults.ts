import type { Fault, Problem } from "../verdict.ts";

const PROCESSING_CURE =
  "Turn off gain control, noise suppression and echo cancellation. On a Mac or an iPhone, set Mic Mode to Standard, not Voice Isolation. On Windows, turn off the microphone's audio enhancements. In a phone's recorder, turn off any enhancement.";

/** Where two causes sound alike, the message names both, and how to tell. */
const MESSAGES = {
  earbuds:
    "The sweeps seem to come out of the earbuds, not the speakers: the microphone heard no room. Choose the speakers as the output after plugging in the headset. If they stay silent, unplug it and record with a phone.",
  bluetooth:
    "A Bluetooth headset seems to have taken the output along with its microphone, so the sweeps did not play in stereo from the speakers. Choose the speakers as the output again, or record with a wired microphone or a phone.",
  processing: `The microphone's sound is being processed: its level changed while the sweeps played. ${PROCESSING_CURE}`,
  clipping:
    "The recording is clipped. Lower the microphone's gain or the volume by 6 dB or more, and measure again.",
  noise:
    "There is too much noise beside the sweeps. Play them louder, quieten the room, and keep the cable from rubbing.",
  moved:
    "Your head or the microphone moved while the sweeps played. Hang the cable over your ear, keep still, and measure again. If you did keep still, samples were lost or squeezed too hard: close other programs, or set a phone's recorder to mono or a higher quality.",
  "same-ear":
    "Both takes seem to be of the same ear. Measure once at the left ear and once at the right, and check that the microphone you move is the one that is recorded.",
  "ears-swapped":
    "The ears are swapped, or the speakers are: the speaker on the far side was heard first. Play the left speaker alone. If it sounds on your right, swap the speakers' leads or channels. If not, the microphone was at the other ear: swap the takes, or measure again.",
  "built-in-microphone":
    "The microphone does not seem to be at your ear, since no head shaded it. The laptop's built-in microphone may have been chosen by mistake. Choose the one that you hold as the input, and tap it to see that the level moves.",
  polarity:
    "The speakers are in opposite polarity: one pushes while the other pulls. Swap the two wires at one speaker, or invert one speaker in the rig, and measure again.",
  mono: "Left and right sounded the same, so the output is mixed to mono. Turn off mono audio in the system's accessibility settings, and any spatial sound, and check that the cable is stereo. If each speaker does play alone, the input is a built-in microphone midway between them.",
} satisfies Partial<Record<Fault, string>>;

export const problemOf = (fault: keyof typeof MESSAGES, isFatal = true): Problem => ({
  fault,
  isFatal,
  text: MESSAGES[fault],
});

export const missing = (text: string): Problem => ({ fault: "missing", isFatal: true, text });

export const NOTHING_HEARD = missing(
  "No sweep was found in the recording. If the speakers were silent, the sweeps went to the earbuds or to a Bluetooth headset: choose the speakers as the output. If you heard them, check the input, play louder than the noise, and turn off noise suppression such as Voice Isolation.",
);

export const SWEEPS_VANISHED: Problem = {
  fault: "processing",
  isFatal: true,
  text: `Only some of the sweeps were heard, as when the microphone's sound is processed. ${PROCESSING_CURE} If they are off, check that both speakers play, and that the sweeps were made with the same options.`,
};

export const speakerUnheard = (driver: number): Problem =>
  missing(
    `Speaker ${driver + 1} could hardly be heard. Check its cable and the balance, and that the sweeps do not come out of the earbuds.`,
  );

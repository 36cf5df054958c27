import { effect } from "@preact/signals";
import { refreshDevices } from "../devices/devices.ts";
import { attempt, type Problem, reportProblem, toProblem } from "../problems/problems.ts";
import { audioFile, openSource, sourceKind } from "../sound/chosen-source.ts";
import { followEndedTrack, repeatsFile } from "../sound/files/playlist.ts";
import { rewindOrbits, startCircling } from "../sound/placing/placed-source.ts";
import { isSamePlacement } from "../sound/placing/placement.ts";
import { fileChannels, fileLayout, placement } from "../sound/placing/play-as.ts";
import { openSecondSound } from "../sound/second-sound.ts";
import { fadeIn } from "../sound/source.ts";
import { type Ear, playEarCheck } from "./ear-check.ts";
import { engine, holdOutput, playedPlacement, prepareEngine } from "./engine.ts";
import { type Playback, playState } from "./playback-state.ts";

const DUCK_SECONDS = 0.03;

/** By the engine host's input. Every source passes through one, so that the ear check can silence it. */
const programmes = new Map<AudioNode, GainNode>();
let fadeOut: (() => void) | undefined;
/** Counts stops, so that a slow start can tell that it is no longer wanted. */
let turn = 0;

function programmeInto(destination: AudioNode): GainNode {
  const programme = programmes.get(destination) ?? new GainNode(destination.context);
  programme.connect(destination);
  programmes.set(destination, programme);
  return programme;
}

function takeOnPlacement(): void {
  if (!isSamePlacement(playedPlacement.peek(), placement.peek())) playedPlacement.value = placement.peek();
}

function closeSource(): void {
  turn++;
  fadeOut?.();
  fadeOut = undefined;
}

function stop(): void {
  closeSource();
  playState.value = "stopped";
}

/** A track that `followsOn` from another leaves the state as it is, so that no button flickers. */
async function play(followsOn = false): Promise<void> {
  closeSource();
  const ownTurn = turn;
  const onLost = (problem?: Problem): void => {
    if (turn !== ownTurn) return;
    stop();
    if (problem) reportProblem("playback", problem);
  };
  if (!followsOn) playState.value = "starting";
  const hasStarted = await attempt("playback", "The sound could not start.", async () => {
    if (sourceKind.peek() === "built-in") rewindOrbits();
    takeOnPlacement();
    const { context, input, channelInput } = await prepareEngine();
    if (turn !== ownTurn) return;
    const hasChannels = sourceKind.peek() === "built-in" || fileChannels.peek() > 2 || fileLayout.peek();
    const source = await openSource.peek()(context, onLost);
    if (turn !== ownTurn) return source.close();
    fadeOut = fadeIn(source, programmeInto(hasChannels ? channelInput : input), followsOn);
    playState.value = "playing";
    // Opening an input is what makes the browser name the others.
    if (!followsOn) void refreshDevices();
  });
  if (!hasStarted) onLost();
}

async function checkEar(ear: Ear): Promise<void> {
  const { context, input, channelInput, secondInput, earInput } = await prepareEngine();
  const gains = [input, channelInput, secondInput].map((destination) => programmeInto(destination).gain);
  for (const gain of gains) gain.setTargetAtTime(0, context.currentTime, DUCK_SECONDS);
  await playEarCheck(ear, earInput).finally(holdOutput());
  for (const gain of gains) gain.setTargetAtTime(1, context.currentTime, 5 * DUCK_SECONDS);
}

function followSettings(): void {
  let lastKind = sourceKind.peek();
  openSource.subscribe(() => {
    const kind = sourceKind.value;
    // Going over to a live source waits for Play, so that a stray click cannot open a microphone.
    const canCarryOn = kind === "file" ? audioFile.value : kind === lastKind || kind === "built-in";
    const followsOn = kind === "file" && lastKind === "file";
    lastKind = kind;
    if (playState.value === "stopped") return;
    if (canCarryOn) void play(followsOn);
    else stop();
  });

  effect(() => {
    const deck = audioFile.value?.deck;
    if (!deck) return;
    deck.loops = repeatsFile.value;
    deck.onEnded = () => followEndedTrack(stop);
  });

  placement.subscribe(() => {
    if (playState.peek() !== "stopped") takeOnPlacement();
  });

  effect(() => {
    const kind = placement.value?.kind;
    if (playState.value === "playing" && (kind === "instruments" || kind === "source"))
      return startCircling();
  });

  // The second sound plays for as long as the first does, and can change without restarting it.
  effect(() => {
    const open = openSecondSound.value;
    if (!open || playState.value !== "playing") return;
    let isWanted = true;
    let fadeSecondOut: (() => void) | undefined;
    const start = async (): Promise<void> => {
      const { context, secondInput } = await prepareEngine();
      const source = await open(context, (problem) => problem && reportProblem("playback", problem));
      if (isWanted) fadeSecondOut = fadeIn(source, programmeInto(secondInput));
      else source.close();
    };
    start().catch((error) =>
      reportProblem("playback", toProblem(error, "The second sound could not start.")),
    );
    return () => {
      isWanted = false;
      fadeSecondOut?.();
    };
  });

  engine.subscribe((current) => {
    if (!current) stop();
  });
}

/** Plays with the page's own engine. */
export function startLocalPlayback(): Playback {
  followSettings();
  return {
    ready: Promise.resolve(),
    play: () => play(),
    stop,
    positionSeconds: () => audioFile.peek()?.deck?.seconds ?? 0,
    seek: (seconds) => audioFile.peek()?.deck?.seek(seconds),
    prepare: prepareEngine,
    playEarCheck: checkEar,
    borrowDevice: async () => stop(),
    async openContext(end) {
      const { context } = await prepareEngine();
      if (!end.aborted) end.addEventListener("abort", holdOutput());
      return context;
    },
  };
}

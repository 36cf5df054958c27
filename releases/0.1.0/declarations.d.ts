declare module "earfield-0.1.0/index" {
export { ConvolverOptions } from "earfield-0.1.0/dsp/create-convolver";
export { createConvolver } from "earfield-0.1.0/dsp/create-convolver";
export { MatrixConvolver } from "earfield-0.1.0/dsp/create-convolver";
export { FilterMatrix } from "earfield-0.1.0/dsp/filter-matrix";
export { DesignedFilters } from "earfield-0.1.0/engine/design-filters";
export { designFilters } from "earfield-0.1.0/engine/design-filters";
export { EarfieldError } from "earfield-0.1.0/errors";
export { Pose } from "earfield-0.1.0/geometry/pose";
export { Vector3 } from "earfield-0.1.0/geometry/vector";
export { ExportedFilters } from "earfield-0.1.0/io/export/exporters";
export { exportFilters } from "earfield-0.1.0/io/export/exporters";
export { exportNames } from "earfield-0.1.0/io/export/exporters";
export { LoadOptions } from "earfield-0.1.0/io/load-rig";
export { outputChannels } from "earfield-0.1.0/rig/parse-rig";
export { parseRig } from "earfield-0.1.0/rig/parse-rig";
export { parseRigText } from "earfield-0.1.0/rig/parse-rig";
export { presetNames } from "earfield-0.1.0/rig/presets";
export { speakerPair } from "earfield-0.1.0/rig/presets";
export { Rig } from "earfield-0.1.0/rig/rig";
export { RigInput } from "earfield-0.1.0/rig/rig";
export { RigObject } from "earfield-0.1.0/rig/rig";
}
declare module "earfield-0.1.0/dsp/create-convolver" {
export interface ConvolverOptions {
    blockSize?: number;
    crossfadeFrames?: number;
    maxTaps?: number;
}
export function createConvolver(filters: FilterMatrix, { blockSize, crossfadeFrames, maxTaps }?: ConvolverOptions): Promise<MatrixConvolver>;
import { FilterMatrix } from "earfield-0.1.0/dsp/filter-matrix";
export interface MatrixConvolver {
    readonly inputs: number;
    readonly outputs: number;
    process(inputs: Float32Array[], outputs: Float32Array[]): void;
    setFilters(filters: FilterMatrix): void;
    reset(): void;
}
}
declare module "earfield-0.1.0/dsp/filter-matrix" {
export interface FilterMatrix {
    inputs: number;
    outputs: number;
    sampleRate: number;
    taps: Float32Array[];
}
}
declare module "earfield-0.1.0/engine/design-filters" {
export interface DesignedFilters extends FilterMatrix {
    delayFrames: number;
    headroomDb: number;
    warnings: string[];
}
import { FilterMatrix } from "earfield-0.1.0/dsp/filter-matrix";
export function designFilters(rig: RigInput, options?: LoadOptions): Promise<DesignedFilters>;
import { RigInput } from "earfield-0.1.0/rig/rig";
import { LoadOptions } from "earfield-0.1.0/io/load-rig";
}
declare module "earfield-0.1.0/rig/rig" {
export type RigInput = string | RigObject;
export type RigObject = z.input<typeof rigSchema>;
import type * as z from "zod";
import { rigSchema } from "earfield-0.1.0/rig/rig-schema";
export type Rig = z.output<typeof rigSchema>;
}
declare module "earfield-0.1.0/rig/rig-schema" {
export const rigSchema: z.ZodPipe<z.ZodObject<{
    $schema: z.ZodOptional<z.ZodString>;
    version: z.ZodDefault<z.ZodLiteral<1>>;
    name: z.ZodOptional<z.ZodString>;
    sampleRate: z.ZodDefault<z.ZodNumber>;
    speedOfSound: z.ZodDefault<z.ZodNumber>;
    speakers: z.ZodPrefault<z.ZodPipe<z.ZodArray<z.ZodPipe<z.ZodObject<{ channel: z.ZodOptional<z.ZodNumber>; trimDb: z.ZodOptional<z.ZodNumber>; delayMs: z.ZodOptional<z.ZodNumber>; invert: z.ZodOptional<z.ZodBoolean>; azimuth: z.ZodOptional<z.ZodNumber>; elevation: z.ZodOptional<z.ZodNumber>; distance: z.ZodOptional<z.ZodNumber>; position: z.ZodOptional<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>>; ring: z.ZodOptional<z.ZodObject<{ count: z.ZodNumber; radius: z.ZodNumber; yaw: z.ZodOptional<z.ZodNumber>; baffle: z.ZodDefault<z.ZodBoolean>; capHalfAngle: z.ZodOptional<z.ZodNumber>; }, z.core.$strict>>; line: z.ZodOptional<z.ZodObject<{ count: z.ZodNumber; length: z.ZodNumber; yaw: z.ZodOptional<z.ZodNumber>; }, z.core.$strict>>; cabinet: z.ZodOptional<z.ZodObject<{ radius: z.ZodDefault<z.ZodNumber>; capHalfAngle: z.ZodDefault<z.ZodNumber>; toeIn: z.ZodDefault<z.ZodNumber>; }, z.core.$strict>>; baffle: z.ZodOptional<z.ZodObject<{ centre: z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>; capHalfAngle: z.ZodNumber; }, z.core.$strict>>; band: z.ZodOptional<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber], null>>>; }, z.core.$strict>, z.ZodTransform<import("earfield-0.1.0/rig/speaker-schema").Speaker[], { channel?: number | undefined; trimDb?: number | undefined; delayMs?: number | undefined; invert?: boolean | undefined; azimuth?: number | undefined; elevation?: number | undefined; distance?: number | undefined; position?: readonly [number, number, number] | undefined; ring?: { count: number; radius: number; yaw?: number | undefined; baffle: boolean; capHalfAngle?: number | undefined; } | undefined; line?: { count: number; length: number; yaw?: number | undefined; } | undefined; cabinet?: { radius: number; capHalfAngle: number; toeIn: number; } | undefined; baffle?: { centre: readonly [number, number, number]; capHalfAngle: number; } | undefined; band?: readonly [number, number] | undefined; }>>>, z.ZodTransform<import("earfield-0.1.0/rig/speaker-schema").Speaker[], import("earfield-0.1.0/rig/speaker-schema").Speaker[][]>>>;
    headphones: z.ZodOptional<z.ZodObject<{ drivers: z.ZodPrefault<z.ZodPreprocess<z.ZodArray<z.ZodObject<{ polar: z.ZodNumber; angle: z.ZodDefault<z.ZodNumber>; }, z.core.$strict>>, number | { polar: number; angle?: number | undefined; }[]>>; cupRadius: z.ZodDefault<z.ZodNumber>; rimHeight: z.ZodDefault<z.ZodNumber>; driverRadius: z.ZodDefault<z.ZodNumber>; reflection: z.ZodDefault<z.ZodNumber>; controlPoints: z.ZodDefault<z.ZodCustom<z.input<z.ZodArray<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>> | z.ZodEnum<{ "large-sparse": "large-sparse"; "small-dense": "small-dense"; "small-sparse": "small-sparse"; }>>, z.input<z.ZodArray<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>> | z.ZodEnum<{ "large-sparse": "large-sparse"; "small-dense": "small-dense"; "small-sparse": "small-sparse"; }>>>>; measured: z.ZodOptional<z.ZodString>; routing: z.ZodOptional<z.ZodArray<z.ZodObject<{ channel: z.ZodOptional<z.ZodNumber>; trimDb: z.ZodOptional<z.ZodNumber>; delayMs: z.ZodOptional<z.ZodNumber>; invert: z.ZodOptional<z.ZodBoolean>; }, z.core.$strict>>>; }, z.core.$strict>>;
    measured: z.ZodOptional<z.ZodUnion<readonly [z.ZodString, z.ZodArray<z.ZodString>]>>;
    listeners: z.ZodPrefault<z.ZodArray<z.ZodObject<{ position: z.ZodDefault<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>>; yaw: z.ZodDefault<z.ZodNumber>; pitch: z.ZodDefault<z.ZodNumber>; roll: z.ZodDefault<z.ZodNumber>; head: z.ZodPrefault<z.ZodType<{ model: "kemar"; directional?: boolean | undefined; } | { radius: number; earAzimuth: number; model: "sphere"; } | { radius: number; earAzimuth: number; model: "free-field"; } | { model: "sofa"; file: string; mirror: boolean; directional?: boolean | undefined; }, string | { model: "kemar"; directional?: boolean | undefined; } | { radius?: number | undefined; earAzimuth?: number | undefined; model: "sphere"; } | { radius?: number | undefined; earAzimuth?: number | undefined; model: "free-field"; } | { model: "sofa"; file: string; mirror?: boolean | undefined; directional?: boolean | undefined; }, z.core.$ZodTypeInternals<{ model: "kemar"; directional?: boolean | undefined; } | { radius: number; earAzimuth: number; model: "sphere"; } | { radius: number; earAzimuth: number; model: "free-field"; } | { model: "sofa"; file: string; mirror: boolean; directional?: boolean | undefined; }, string | { model: "kemar"; directional?: boolean | undefined; } | { radius?: number | undefined; earAzimuth?: number | undefined; model: "sphere"; } | { radius?: number | undefined; earAzimuth?: number | undefined; model: "free-field"; } | { model: "sofa"; file: string; mirror?: boolean | undefined; directional?: boolean | undefined; }>>>; tuning: z.ZodOptional<z.ZodObject<{ headSize: z.ZodDefault<z.ZodNumber>; centring: z.ZodDefault<z.ZodNumber>; strength: z.ZodDefault<z.ZodNumber>; }, z.core.$strict>>; }, z.core.$strict>>>;
    programme: z.ZodDefault<z.ZodEnum<{ separate: "separate"; shared: "shared"; }>>;
    audition: z.ZodOptional<z.ZodObject<{ head: z.ZodPrefault<z.ZodType<{ model: "kemar"; directional?: boolean | undefined; } | { radius: number; earAzimuth: number; model: "sphere"; } | { radius: number; earAzimuth: number; model: "free-field"; } | { model: "sofa"; file: string; mirror: boolean; directional?: boolean | undefined; }, string | { model: "kemar"; directional?: boolean | undefined; } | { radius?: number | undefined; earAzimuth?: number | undefined; model: "sphere"; } | { radius?: number | undefined; earAzimuth?: number | undefined; model: "free-field"; } | { model: "sofa"; file: string; mirror?: boolean | undefined; directional?: boolean | undefined; }, z.core.$ZodTypeInternals<{ model: "kemar"; directional?: boolean | undefined; } | { radius: number; earAzimuth: number; model: "sphere"; } | { radius: number; earAzimuth: number; model: "free-field"; } | { model: "sofa"; file: string; mirror: boolean; directional?: boolean | undefined; }, string | { model: "kemar"; directional?: boolean | undefined; } | { radius?: number | undefined; earAzimuth?: number | undefined; model: "sphere"; } | { radius?: number | undefined; earAzimuth?: number | undefined; model: "free-field"; } | { model: "sofa"; file: string; mirror?: boolean | undefined; directional?: boolean | undefined; }>>>; listener: z.ZodDefault<z.ZodNumber>; }, z.core.$strict>>;
    design: z.ZodPrefault<z.ZodObject<{ method: z.ZodOptional<z.ZodEnum<{ beams: "beams"; binaural: "binaural"; inverse: "inverse"; rise: "rise"; }>>; profile: z.ZodDefault<z.ZodEnum<{ exact: "exact"; majdak: "majdak"; robust: "robust"; }>>; beta: z.ZodOptional<z.ZodNumber>; taps: z.ZodOptional<z.ZodNumber>; maxGainDb: z.ZodOptional<z.ZodNumber>; windowCycles: z.ZodOptional<z.ZodNumber>; }, z.core.$strict>>;
}, z.core.$strict>, z.ZodTransform<{
    version: 1;
    name?: string | undefined;
    sampleRate: number;
    speedOfSound: number;
    speakers: import("earfield-0.1.0/rig/speaker-schema").Speaker[];
    headphones?: { drivers: { polar: number; angle: number; }[]; cupRadius: number; rimHeight: number; driverRadius: number; reflection: number; controlPoints: z.input<z.ZodArray<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>> | z.ZodEnum<{ "large-sparse": "large-sparse"; "small-dense": "small-dense"; "small-sparse": "small-sparse"; }>>; measured?: string | undefined; routing?: { channel?: number | undefined; trimDb?: number | undefined; delayMs?: number | undefined; invert?: boolean | undefined; }[] | undefined; } | undefined;
    measured?: string | string[] | undefined;
    listeners: { position: readonly [number, number, number]; yaw: number; pitch: number; roll: number; head: { model: "kemar"; directional?: boolean | undefined; } | { radius: number; earAzimuth: number; model: "sphere"; } | { radius: number; earAzimuth: number; model: "free-field"; } | { model: "sofa"; file: string; mirror: boolean; directional?: boolean | undefined; }; tuning?: { headSize: number; centring: number; strength: number; } | undefined; }[];
    programme: "separate" | "shared";
    audition?: { head: { model: "kemar"; directional?: boolean | undefined; } | { radius: number; earAzimuth: number; model: "sphere"; } | { radius: number; earAzimuth: number; model: "free-field"; } | { model: "sofa"; file: string; mirror: boolean; directional?: boolean | undefined; }; listener: number; } | undefined;
    design: { profile: "exact" | "majdak" | "robust"; beta?: number | undefined; taps?: number | undefined; maxGainDb?: number | undefined; windowCycles?: number | undefined; method: "beams" | "binaural" | "inverse" | "rise"; };
}, {
    $schema?: string | undefined;
    version: 1;
    name?: string | undefined;
    sampleRate: number;
    speedOfSound: number;
    speakers: import("earfield-0.1.0/rig/speaker-schema").Speaker[];
    headphones?: { drivers: { polar: number; angle: number; }[]; cupRadius: number; rimHeight: number; driverRadius: number; reflection: number; controlPoints: z.input<z.ZodArray<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>> | z.ZodEnum<{ "large-sparse": "large-sparse"; "small-dense": "small-dense"; "small-sparse": "small-sparse"; }>>; measured?: string | undefined; routing?: { channel?: number | undefined; trimDb?: number | undefined; delayMs?: number | undefined; invert?: boolean | undefined; }[] | undefined; } | undefined;
    measured?: string | string[] | undefined;
    listeners: { position: readonly [number, number, number]; yaw: number; pitch: number; roll: number; head: { model: "kemar"; directional?: boolean | undefined; } | { radius: number; earAzimuth: number; model: "sphere"; } | { radius: number; earAzimuth: number; model: "free-field"; } | { model: "sofa"; file: string; mirror: boolean; directional?: boolean | undefined; }; tuning?: { headSize: number; centring: number; strength: number; } | undefined; }[];
    programme: "separate" | "shared";
    audition?: { head: { model: "kemar"; directional?: boolean | undefined; } | { radius: number; earAzimuth: number; model: "sphere"; } | { radius: number; earAzimuth: number; model: "free-field"; } | { model: "sofa"; file: string; mirror: boolean; directional?: boolean | undefined; }; listener: number; } | undefined;
    design: { method?: "beams" | "binaural" | "inverse" | "rise" | undefined; profile: "exact" | "majdak" | "robust"; beta?: number | undefined; taps?: number | undefined; maxGainDb?: number | undefined; windowCycles?: number | undefined; };
}>>;
import * as z from "zod";
}
declare module "earfield-0.1.0/rig/speaker-schema" {
export interface Speaker extends Omit<Entry, "azimuth" | "elevation" | "distance" | "ring" | "line" | "position"> {
    position: Vector3;
}
type Entry = z.output<typeof entrySchema>;
import * as z from "zod";
const entrySchema: z.ZodObject<{
    channel: z.ZodOptional<z.ZodNumber>;
    trimDb: z.ZodOptional<z.ZodNumber>;
    delayMs: z.ZodOptional<z.ZodNumber>;
    invert: z.ZodOptional<z.ZodBoolean>;
    azimuth: z.ZodOptional<z.ZodNumber>;
    elevation: z.ZodOptional<z.ZodNumber>;
    distance: z.ZodOptional<z.ZodNumber>;
    position: z.ZodOptional<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>>;
    ring: z.ZodOptional<z.ZodObject<{ count: z.ZodNumber; radius: z.ZodNumber; yaw: z.ZodOptional<z.ZodNumber>; baffle: z.ZodDefault<z.ZodBoolean>; capHalfAngle: z.ZodOptional<z.ZodNumber>; }, z.core.$strict>>;
    line: z.ZodOptional<z.ZodObject<{ count: z.ZodNumber; length: z.ZodNumber; yaw: z.ZodOptional<z.ZodNumber>; }, z.core.$strict>>;
    cabinet: z.ZodOptional<z.ZodObject<{ radius: z.ZodDefault<z.ZodNumber>; capHalfAngle: z.ZodDefault<z.ZodNumber>; toeIn: z.ZodDefault<z.ZodNumber>; }, z.core.$strict>>;
    baffle: z.ZodOptional<z.ZodObject<{ centre: z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>; capHalfAngle: z.ZodNumber; }, z.core.$strict>>;
    band: z.ZodOptional<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber], null>>>;
}, z.core.$strict>;
import { Vector3 } from "earfield-0.1.0/geometry/vector";
}
declare module "earfield-0.1.0/geometry/vector" {
export type Vector3 = readonly [number, number, number];
}
declare module "earfield-0.1.0/io/load-rig" {
export interface LoadOptions {
    sampleRate?: number;
    readFile?: (path: string) => Promise<Uint8Array>;
    onProgress?: (fraction: number) => void;
    signal?: AbortSignal;
}
}
declare module "earfield-0.1.0/errors" {
export class EarfieldError extends Error {
    readonly name = "EarfieldError";
}
}
declare module "earfield-0.1.0/geometry/pose" {
export interface Pose extends Angles {
    position: Vector3;
}
import { Angles } from "earfield-0.1.0/geometry/quaternion";
import { Vector3 } from "earfield-0.1.0/geometry/vector";
export function composePoses(seat: Pose, offset: Pose): Pose;
export function offsetFrom(seat: Pose, pose: Pose): Pose;
}
declare module "earfield-0.1.0/geometry/quaternion" {
export interface Angles {
    yaw: number;
    pitch: number;
    roll: number;
}
}
declare module "earfield-0.1.0/io/export/exporters" {
export interface ExportedFilters {
    files: Record<string, Uint8Array>;
    usage: string;
}
export function exportFilters(filters: FilterMatrix, program: string, folder?: string): ExportedFilters;
import { FilterMatrix } from "earfield-0.1.0/dsp/filter-matrix";
export const exportNames: readonly ["camilladsp", "equalizer-apo", "pipewire", "easyeffects", "brutefir", "jconvolver", "ffmpeg", "wav"];
}
declare module "earfield-0.1.0/rig/parse-rig" {
export const outputChannels: (rig: Rig) => number[];
import { Rig } from "earfield-0.1.0/rig/rig";
export function parseRig(input: RigInput): Rig;
import { RigInput } from "earfield-0.1.0/rig/rig";
export function parseRigText(source: string | Uint8Array): Rig;
}
declare module "earfield-0.1.0/rig/presets" {
export const presetNames: readonly string[];
export function speakerPair({ spacing, distance }: {
    spacing: number;
    distance: number;
}): RigObject;
import { RigObject } from "earfield-0.1.0/rig/rig";
}
declare module "earfield-0.1.0/web" {
export { EngineContext } from "earfield-0.1.0/engine/audio-host";
export { EngineDestination } from "earfield-0.1.0/engine/channels";
export { createEngine } from "earfield-0.1.0/engine/create-engine";
export { Engine } from "earfield-0.1.0/engine/engine";
export { EngineOptions } from "earfield-0.1.0/engine/engine";
export { SourceNode } from "earfield-0.1.0/engine/engine";
export { connectPlayer } from "earfield-0.1.0/engine/player";
export { findPlayer } from "earfield-0.1.0/engine/player";
export { PlayerInfo } from "earfield-0.1.0/engine/player-protocol";
export { PlayerLink } from "earfield-0.1.0/engine/player-session";
export { Place } from "earfield-0.1.0/rig/place-schema";
export { Bed } from "earfield-0.1.0/scene/beds";
}
declare module "earfield-0.1.0/engine/audio-host" {
export interface EngineContext {
    readonly sampleRate: number;
    createGain(): unknown;
}
}
declare module "earfield-0.1.0/engine/channels" {
export interface EngineDestination {
    readonly numberOfInputs: number;
    readonly channelCount: number;
}
}
declare module "earfield-0.1.0/engine/create-engine" {
export function createEngine(context: EngineContext, rig: RigInput, options?: EngineOptions): Promise<Engine>;
import { EngineContext } from "earfield-0.1.0/engine/audio-host";
import { RigInput } from "earfield-0.1.0/rig/rig";
import { EngineOptions } from "earfield-0.1.0/engine/engine";
import { Engine } from "earfield-0.1.0/engine/engine";
}
declare module "earfield-0.1.0/engine/engine" {
export interface EngineOptions {
    volume?: number;
    readFile?: (path: string) => Promise<Uint8Array>;
    onProgress?: (fraction: number) => void;
    signal?: AbortSignal;
    sources?: readonly Place[];
    beds?: readonly Bed[];
}
import { Place } from "earfield-0.1.0/rig/place-schema";
import { Bed } from "earfield-0.1.0/scene/beds";
export interface Engine {
    readonly input: AudioNode;
    readonly sources: readonly SourceNode[];
    readonly beds: readonly GainNode[];
    readonly output: AudioNode;
    readonly inputs: number;
    readonly outputs: number;
    readonly latencySeconds: number;
    readonly warnings: readonly string[];
    connect(destination: EngineDestination): void;
    disconnect(): void;
    setPose(pose: Partial<Pose>, listener?: number): void;
    follow(tracker: Tracker, listener?: number): () => void;
    getPose(listener?: number): Pose;
    setBypass(on: boolean): void;
    setVolume(linear: number): void;
    readLevels(): Float32Array;
    soloOutput(output: number | null): void;
    onError: ((error: Error) => void) | null;
    dispose(): void;
}
export interface SourceNode extends GainNode {
    moveTo(place: Place): void;
}
import { EngineDestination } from "earfield-0.1.0/engine/channels";
import { Pose } from "earfield-0.1.0/geometry/pose";
import { Tracker } from "earfield-0.1.0/tracking/tracker";
}
declare module "earfield-0.1.0/rig/place-schema" {
export interface Place {
    azimuth?: number;
    elevation?: number;
    distance?: number;
    position?: Vector3;
}
import { Vector3 } from "earfield-0.1.0/geometry/vector";
}
declare module "earfield-0.1.0/scene/beds" {
export interface Bed {
    layout: (typeof BED_LAYOUTS)[number];
    width?: number | undefined;
}
export const BED_LAYOUTS: readonly ["stereo", "5.1", "7.1", "7.1.4", "ambix1", "ambix2", "ambix3"];
}
declare module "earfield-0.1.0/tracking/tracker" {
export interface Tracker {
    readonly state: TrackerState;
    readonly message: string;
    readonly rateHz: number;
    inverted: Partial<Record<TrackerAxis, boolean>>;
    delayMs: number;
    recentre(): void;
    subscribe(listener: (tracked: TrackedPose) => void): () => void;
    stop(): void;
}
export type TrackerState = "waiting" | "tracking" | "lost" | "failed" | "stopped";
export type TrackerAxis = "x" | "y" | "z" | "yaw" | "pitch" | "roll";
export interface TrackedPose {
    pose: Pose;
    timeMs: number;
}
import { Pose } from "earfield-0.1.0/geometry/pose";
export interface PoseSource {
    readonly silentWhenStill?: boolean;
    start(sink: PoseSink): () => void;
}
export interface PoseSink {
    pose(pose: Partial<Pose>, timeMs?: number): void;
    status(state: "waiting" | "lost" | "failed", message: string): void;
}
}
declare module "earfield-0.1.0/engine/player" {
export function connectPlayer(engine: Engine, { url }?: {
    url?: string;
}): Promise<PlayerLink>;
import { Engine } from "earfield-0.1.0/engine/engine";
import { PlayerLink } from "earfield-0.1.0/engine/player-session";
export function findPlayer(url?: string): Promise<PlayerInfo | undefined>;
import { PlayerInfo } from "earfield-0.1.0/engine/player-protocol";
}
declare module "earfield-0.1.0/engine/player-session" {
export interface PlayerLink {
    readonly state: "playing" | "waiting" | "failed" | "closed";
    readonly message: string;
    readonly delaySeconds: number;
    readonly underruns: number;
    close(): void;
}
}
declare module "earfield-0.1.0/engine/player-protocol" {
export interface PlayerInfo {
    name: string;
    channels?: number;
}
}
declare module "earfield-0.1.0/tracking" {
export { CameraOptions } from "earfield-0.1.0/engine/trackers/camera-tracker";
export { CameraTracker } from "earfield-0.1.0/engine/trackers/camera-tracker";
export { createCameraTracker } from "earfield-0.1.0/engine/trackers/camera-tracker";
export { createMidiTracker } from "earfield-0.1.0/engine/trackers/midi-tracker";
export { LearnOptions } from "earfield-0.1.0/engine/trackers/midi-tracker";
export { MidiTracker } from "earfield-0.1.0/engine/trackers/midi-tracker";
export { MidiTrackerOptions } from "earfield-0.1.0/engine/trackers/midi-tracker";
export { createNetworkTracker } from "earfield-0.1.0/engine/trackers/network-tracker";
export { NetworkTrackerOptions } from "earfield-0.1.0/engine/trackers/network-tracker";
export { createReplayTracker } from "earfield-0.1.0/engine/trackers/replay-tracker";
export { ReplayOptions } from "earfield-0.1.0/engine/trackers/replay-tracker";
export { composePoses } from "earfield-0.1.0/geometry/pose";
export { offsetFrom } from "earfield-0.1.0/geometry/pose";
export { createTracker } from "earfield-0.1.0/tracking/create-tracker";
export { MidiMapping } from "earfield-0.1.0/tracking/midi-mapping";
export { PoseSink } from "earfield-0.1.0/tracking/tracker";
export { PoseSource } from "earfield-0.1.0/tracking/tracker";
export { TrackedPose } from "earfield-0.1.0/tracking/tracker";
export { Tracker } from "earfield-0.1.0/tracking/tracker";
export { TrackerAxis } from "earfield-0.1.0/tracking/tracker";
export { TrackerState } from "earfield-0.1.0/tracking/tracker";
}
declare module "earfield-0.1.0/engine/trackers/camera-tracker" {
export interface CameraOptions extends CameraPlacement {
    deviceId?: string;
    assetsUrl?: string;
}
import { CameraPlacement } from "earfield-0.1.0/tracking/camera-geometry";
export interface CameraTracker extends Tracker {
    readonly stream: MediaStream | undefined;
    configure(changes: CameraOptions): void;
    calibrate(distanceMetres: number): number;
}
import { Tracker } from "earfield-0.1.0/tracking/tracker";
export function createCameraTracker(initial?: CameraOptions): CameraTracker;
}
declare module "earfield-0.1.0/tracking/camera-geometry" {
export interface CameraPlacement {
    position?: Vector3;
    yaw?: number;
    pitch?: number;
    scale?: number;
}
import { Vector3 } from "earfield-0.1.0/geometry/vector";
}
declare module "earfield-0.1.0/engine/trackers/midi-tracker" {
export function createMidiTracker(options?: MidiTrackerOptions): MidiTracker;
import { MidiTrackerOptions } from "earfield-0.1.0/engine/trackers/midi-source";
export { MidiTrackerOptions };
export interface MidiTracker extends Tracker {
    readonly ports: string[];
    readonly mapping: MidiMapping;
    learn(axis: TrackerAxis, options?: LearnOptions): Promise<void>;
}
import { Tracker } from "earfield-0.1.0/tracking/tracker";
import { MidiMapping } from "earfield-0.1.0/tracking/midi-mapping";
import { TrackerAxis } from "earfield-0.1.0/tracking/tracker";
export interface LearnOptions {
    range?: number;
    signal?: AbortSignal;
}
}
declare module "earfield-0.1.0/engine/trackers/midi-source" {
export interface MidiTrackerOptions {
    device?: "supperware" | "mrheadtracker" | "learnt";
    mode?: MidiTrackerMode;
    port?: string;
    mapping?: MidiMapping;
}
import { MidiTrackerMode } from "earfield-0.1.0/tracking/mrheadtracker";
import { MidiMapping } from "earfield-0.1.0/tracking/midi-mapping";
}
declare module "earfield-0.1.0/tracking/mrheadtracker" {
export type MidiTrackerMode = "angles" | "quaternion";
}
declare module "earfield-0.1.0/tracking/midi-mapping" {
export interface MidiMapping {
    version: 1;
    axes: Partial<Record<TrackerAxis, MidiControl & { range: number; }>>;
}
import { TrackerAxis } from "earfield-0.1.0/tracking/tracker";
export type MidiControl = {
    kind: "pitch-bend";
    channel: number;
}
 | {
    kind: "7-bit" | "14-bit-high-first" | "14-bit-low-first";
    channel: number;
    controller: number;
};
}
declare module "earfield-0.1.0/engine/trackers/network-tracker" {
export function createNetworkTracker(options?: NetworkTrackerOptions): Tracker;
export interface NetworkTrackerOptions extends OscOptions {
    url?: string;
    port?: number;
}
import { OscOptions } from "earfield-0.1.0/tracking/osc";
import { Tracker } from "earfield-0.1.0/tracking/tracker";
}
declare module "earfield-0.1.0/tracking/osc" {
export interface OscOptions {
    senderInverts?: boolean;
    admScaleMetres?: number;
}
}
declare module "earfield-0.1.0/engine/trackers/replay-tracker" {
export function createReplayTracker(file: Uint8Array, { seat, loop }?: ReplayOptions): Tracker;
export interface ReplayOptions {
    seat?: Pose;
    loop?: boolean;
}
import { Pose } from "earfield-0.1.0/geometry/pose";
import { Tracker } from "earfield-0.1.0/tracking/tracker";
}
declare module "earfield-0.1.0/tracking/create-tracker" {
export function createTracker(source: PoseSource): Tracker;
import { PoseSource } from "earfield-0.1.0/tracking/tracker";
import { Tracker } from "earfield-0.1.0/tracking/tracker";
}
declare module "earfield-0.1.0/analysis" {
export { AnalysisOptions } from "earfield-0.1.0/analysis/analyze";
export { analyzeRig } from "earfield-0.1.0/analysis/analyze";
export { Analysis } from "earfield-0.1.0/analysis/figures";
export { SpeakerAnalysis } from "earfield-0.1.0/analysis/figures";
export { HeadphoneAnalysis } from "earfield-0.1.0/analysis/headphone-figures";
export { Direction } from "earfield-0.1.0/analysis/localisation";
export { LocalisationAnswer } from "earfield-0.1.0/analysis/localisation";
export { LocalisationScores } from "earfield-0.1.0/analysis/localisation";
export { scoreLocalisation } from "earfield-0.1.0/analysis/localisation";
export { toInterauralPolar } from "earfield-0.1.0/analysis/localisation";
export { Placement } from "earfield-0.1.0/analysis/place";
export { PlacementOptions } from "earfield-0.1.0/analysis/place";
export { placeSpeakers } from "earfield-0.1.0/analysis/place";
export { contourPath } from "earfield-0.1.0/analysis/plots/contours";
export { Field } from "earfield-0.1.0/analysis/plots/contours";
export { LinePlot } from "earfield-0.1.0/analysis/plots/line-plot";
export { linePlot } from "earfield-0.1.0/analysis/plots/line-plot";
export { Series } from "earfield-0.1.0/analysis/plots/line-plot";
export { MapPlot } from "earfield-0.1.0/analysis/plots/map-plot";
export { mapPlot } from "earfield-0.1.0/analysis/plots/map-plot";
export { ReportSection } from "earfield-0.1.0/analysis/report";
export { reportSections } from "earfield-0.1.0/analysis/report";
export { htmlReport } from "earfield-0.1.0/analysis/report-html";
export { computeResponse } from "earfield-0.1.0/analysis/response";
export { Response as RigResponse } from "earfield-0.1.0/analysis/response";
}
declare module "earfield-0.1.0/analysis/analyze" {
export interface AnalysisOptions extends LoadOptions {
    playback?: RigInput;
}
import { LoadOptions } from "earfield-0.1.0/io/load-rig";
import { RigInput } from "earfield-0.1.0/rig/rig";
export function analyzeRig(rig: RigInput, options?: AnalysisOptions): Promise<Analysis>;
import { Analysis } from "earfield-0.1.0/analysis/figures";
}
declare module "earfield-0.1.0/analysis/figures" {
export type Analysis = SpeakerAnalysis | HeadphoneAnalysis;
export interface SpeakerAnalysis extends Figures {
    version: 1;
    kind: "speakers";
    advice: string[];
}
export interface Figures extends Separation {
    name?: string;
    profile: Rig["design"]["profile"];
    programme: Rig["programme"];
    designHead: string;
    listeningHead: string;
    isDesignHead: boolean;
    isRoomMeasured?: true;
    frequenciesHz: number[];
    ears: Separation[];
    colourationDb: SideAndCentre<number>;
    colourationCurvesDb: SideAndCentre<number[]>;
    boostDb: number;
    boostCurveDb: number[];
    condition: { lowHz: number; highHz: number; mean: number | null; curve: (number | null)[]; };
    sweetSpot: { lowHz: number; highHz: number; thresholdDb: number; listeners: SweetSpot[]; };
    array?: ArrayFigures;
    warnings: string[];
}
export interface Separation {
    separationDb: number[];
    plainSeparationDb: number[];
    bands: BandSeparation[];
}
export interface BandSeparation {
    lowHz: number;
    highHz: number;
    separationDb: number;
    plainSeparationDb: number;
}
import { Rig } from "earfield-0.1.0/rig/rig";
import { SideAndCentre } from "earfield-0.1.0/analysis/measures";
export interface SweetSpot {
    seat: Vector3;
    seatDb: number;
    width: Extent;
    depth: Extent;
    map: Field;
}
import { Vector3 } from "earfield-0.1.0/geometry/vector";
export interface Extent {
    metres: number;
    isOpen: boolean;
}
import { Field } from "earfield-0.1.0/analysis/plots/contours";
export interface ArrayFigures {
    method: Rig["design"]["method"];
    drivers: Vector3[];
    spheres: Disc[];
    heads: Disc[];
    ears: Vector3[];
    beams: Beams | null;
    fields: { frequencyHz: number; map: Field; }[];
}
export interface Disc {
    centre: Vector3;
    radius: number;
}
export interface Beams {
    centre: Vector3;
    radiusMetres: number;
    directionsDeg: number[];
    earsDeg: number[];
    patterns: { frequencyHz: number; levelsDb: (number | null)[][]; }[];
}
import { HeadphoneAnalysis } from "earfield-0.1.0/analysis/headphone-figures";
}
declare module "earfield-0.1.0/analysis/measures" {
export interface SideAndCentre<Value> {
    side: Value;
    centre: Value;
}
}
declare module "earfield-0.1.0/analysis/plots/contours" {
export interface Field {
    xs: readonly number[];
    ys: readonly number[];
    values: readonly (readonly (number | null)[])[];
}
export function contourPath({ xs, ys, values }: Field, level: number, project: (x: number, y: number) => readonly [number, number]): string;
}
declare module "earfield-0.1.0/analysis/headphone-figures" {
export interface HeadphoneAnalysis extends HeadphoneFigures {
    version: 1;
    kind: "headphones";
    advice: string[];
}
export interface HeadphoneFigures extends CupErrors<number[]> {
    name?: string;
    designCup: CupSummary;
    playbackCup: CupSummary;
    isDesignCup: boolean;
    canalPoint: Vector3;
    sourceDistanceMetres: number;
    frequenciesHz: number[];
    planes: PlaneFigures[];
    controlledHz: number;
    controlledError: number;
    worstItdError: { microseconds: number; percent: number; };
    conditionNumbers: number[];
    warnings: string[];
}
export interface CupErrors<Values> {
    leastSquaresError: Values;
    levelErrorDb: Values;
    canalErrorDb: Values;
    ildErrorDb: Values;
}
export interface CupSummary {
    drivers: number;
    cupRadius: number;
    reflection: number;
    controlPoints: number;
    isMeasured: boolean;
}
import { Vector3 } from "earfield-0.1.0/geometry/vector";
export interface PlaneFigures extends CupErrors<number[][]> {
    name: PlaneName;
    anglesDeg: number[];
    itdMicroseconds: number[];
    itdErrorMicroseconds: number[];
}
export type PlaneName = "horizontal" | "median" | "frontal";
}
declare module "earfield-0.1.0/analysis/localisation" {
export interface Direction {
    azimuth: number;
    elevation: number;
}
export interface LocalisationAnswer {
    target: Direction;
    response: Direction;
}
export interface LocalisationScores {
    answers: number;
    centralAnswers: number;
    quadrantErrorPercent: number | null;
    localPolarErrorDeg: number | null;
    lateralErrorDeg: number | null;
}
export function scoreLocalisation(answers: readonly LocalisationAnswer[]): LocalisationScores;
export function toInterauralPolar({ azimuth, elevation }: Direction): {
    lateral: number;
    polar: number;
};
}
declare module "earfield-0.1.0/analysis/place" {
export interface Placement {
    speakers: number[];
    positions: Vector3[];
    listeningHead: string;
    bands: BandPlacement[];
    warnings: string[];
}
import { Vector3 } from "earfield-0.1.0/geometry/vector";
export interface BandPlacement {
    lowHz: number;
    highHz: number;
    speakers: number[];
    search: "exhaustive" | "heuristic";
    meanCondition: number;
    frequenciesHz: number[];
    conditionDb: number[];
}
export interface PlacementOptions extends LoadOptions {
    choose: number;
    bands: readonly Band[];
    onProgress?: (fraction: number) => void;
}
import { LoadOptions } from "earfield-0.1.0/io/load-rig";
type Band = readonly [lowHz: number, highHz: number];
export function placeSpeakers(rig: RigInput, options: PlacementOptions): Promise<Placement>;
import { RigInput } from "earfield-0.1.0/rig/rig";
}
declare module "earfield-0.1.0/analysis/plots/line-plot" {
export interface LinePlot extends PlotFrame {
    series: readonly Series[];
}
import { PlotFrame } from "earfield-0.1.0/analysis/plots/frame";
export interface Series {
    label: string;
    x: readonly number[];
    y: readonly (number | null)[];
    style?: "line" | "dashed" | "markers" | "line-markers";
    colour?: number;
}
export function linePlot(plot: LinePlot): string;
}
declare module "earfield-0.1.0/analysis/plots/frame" {
export interface PlotFrame {
    title: string;
    x: Axis;
    y: Axis;
    width?: number;
    height?: number;
}
import { Axis } from "earfield-0.1.0/analysis/plots/axis";
}
declare module "earfield-0.1.0/analysis/plots/axis" {
export interface Axis {
    label: string;
    scale?: "linear" | "log";
    range?: readonly [number, number];
}
}
declare module "earfield-0.1.0/analysis/plots/map-plot" {
export interface MapPlot extends PlotFrame, Field {
    levels: readonly number[];
    unit?: string;
    markers?: readonly { x: number; y: number; label?: string; }[];
    circles?: readonly { x: number; y: number; radius: number; }[];
    isToScale?: boolean;
}
import { PlotFrame } from "earfield-0.1.0/analysis/plots/frame";
import { Field } from "earfield-0.1.0/analysis/plots/contours";
export function mapPlot(plot: MapPlot): string;
}
declare module "earfield-0.1.0/analysis/report" {
export interface ReportSection {
    id: string;
    title: string;
    paragraphs: string[];
    table?: string[][];
    plots?: Plot[];
}
import { Plot } from "earfield-0.1.0/analysis/report-plots";
export function reportSections(analysis: Analysis): ReportSection[];
import { Analysis } from "earfield-0.1.0/analysis/figures";
}
declare module "earfield-0.1.0/analysis/report-plots" {
export type Plot = (width: number) => string;
}
declare module "earfield-0.1.0/analysis/report-html" {
export function htmlReport(title: string, sections: ReportSection[]): string;
import { ReportSection } from "earfield-0.1.0/analysis/report";
}
declare module "earfield-0.1.0/analysis/response" {
export function computeResponse(rig: RigInput, frequenciesHz: readonly number[], options?: LoadOptions): Promise<Response>;
import { RigInput } from "earfield-0.1.0/rig/rig";
import { LoadOptions } from "earfield-0.1.0/io/load-rig";
export interface Response {
    frequencies: number[];
    plant: [number, number][][][];
    warnings: string[];
}
}
declare module "earfield-0.1.0/measure" {
export { analyzeRecording } from "earfield-0.1.0/measurement/analyze-recording";
export { Measurement } from "earfield-0.1.0/measurement/analyze-recording";
export { Recording } from "earfield-0.1.0/measurement/deconvolve";
export { planSweeps } from "earfield-0.1.0/measurement/plan";
export { SweepOptions } from "earfield-0.1.0/measurement/plan";
export { SweepPlan } from "earfield-0.1.0/measurement/plan";
export { measuredSeparation } from "earfield-0.1.0/measurement/separation";
export { sweepSignals } from "earfield-0.1.0/measurement/sweep";
export { measurementToSofa } from "earfield-0.1.0/measurement/to-sofa";
export { Verdict } from "earfield-0.1.0/measurement/verdict";
}
declare module "earfield-0.1.0/measurement/analyze-recording" {
export function analyzeRecording(plan: SweepPlan, recording: Recording, onProgress?: (fraction: number) => void): Measurement;
import { SweepPlan } from "earfield-0.1.0/measurement/plan";
import { Recording } from "earfield-0.1.0/measurement/deconvolve";
export interface Measurement {
    sampleRate: number;
    responses: Float32Array[][];
    latencySeconds: number;
    driftPpm: number;
    verdict: Verdict;
}
import { Verdict } from "earfield-0.1.0/measurement/verdict";
}
declare module "earfield-0.1.0/measurement/plan" {
export interface SweepPlan {
    version: 1;
    sampleRate: number;
    drivers: number;
    frames: number;
    channels: number[];
    sweepSeconds: number;
    responseSeconds: number;
    lowHz: number;
    highHz: number;
    amplitude: number;
    swept: SweptDriver[];
    sweeps: { driver: number; startSeconds: number; }[];
}
interface SweptDriver {
    lowHz: number;
    highHz: number;
    gain: number;
    delaySeconds: number;
    side: number;
}
export function planSweeps(options: SweepOptions): SweepPlan;
export interface SweepOptions {
    sampleRate: number;
    drivers: number;
    rig?: RigInput;
    cup?: "left" | "right";
    sweepSeconds?: number;
    responseSeconds?: number;
    levelDb?: number;
    lowHz?: number;
    highHz?: number;
}
import { RigInput } from "earfield-0.1.0/rig/rig";
}
declare module "earfield-0.1.0/measurement/deconvolve" {
export interface Recording {
    sampleRate: number;
    channels: Float32Array[];
}
}
declare module "earfield-0.1.0/measurement/verdict" {
export interface Verdict {
    grade: "good" | "fair" | "unusable";
    signalToNoiseDb: number;
    peakDb: number;
    isClipped: boolean;
    problems: string[];
}
}
declare module "earfield-0.1.0/measurement/separation" {
export function measuredSeparation({ sampleRate, responses, }: Pick<Measurement, "sampleRate" | "responses">): {
    lowHz: number;
    highHz: number;
    separationDb: number;
}[];
import { Measurement } from "earfield-0.1.0/measurement/analyze-recording";
}
declare module "earfield-0.1.0/measurement/sweep" {
export function sweepSignals(plan: SweepPlan): Float32Array<ArrayBuffer>[];
import { SweepPlan } from "earfield-0.1.0/measurement/plan";
}
declare module "earfield-0.1.0/measurement/to-sofa" {
export function measurementToSofa(measurement: Measurement, rigInput: RigInput): Promise<Uint8Array>;
import { Measurement } from "earfield-0.1.0/measurement/analyze-recording";
import { RigInput } from "earfield-0.1.0/rig/rig";
}

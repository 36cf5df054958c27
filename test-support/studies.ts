import type { RigObject } from "../src/rig/rig.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import { headPath, nearestMeasurement, OTHER_HEADS, readHead } from "./raw-heads.ts";
import { columnMeans, HEADLINE_BANDS_HZ, MAJDAK_BANDS_HZ, scoreOnHead } from "./score.ts";

const ARI_HEADS = ["ari_nh12", "ari_nh14", "ari_nh15"];

export const FULL_HEADS = [...OTHER_HEADS, "listen_irc1003", "sadie1_003"];

/** Designs with `rig` (null for no filters) at each head's own rate, and averages the scores over the heads. */
export async function meanScore(
  rig: RigObject | null,
  heads: string[],
  azimuthDeg: number,
  bandsHz = HEADLINE_BANDS_HZ,
): Promise<number[]> {
  const rows: number[][] = [];
  for (const name of heads) {
    const set = await readHead(name);
    const filters = rig && (await designFilters(rig, { sampleRate: set.sampleRate }));
    rows.push(scoreOnHead(filters, set, [azimuthDeg, -azimuthDeg], bandsHz));
  }
  return columnMeans(rows);
}

export function pairRig(
  azimuthDeg: number,
  distance: number,
  profile: "exact" | "robust",
  head = "kemar",
): RigObject {
  const speakers = [azimuthDeg, -azimuthDeg].map((azimuth) => ({ azimuth, distance }));
  return { speakers, listeners: [{ head }], design: { profile } };
}

/** `exact` filters from a head's own file, heard by that head. Speakers stand at the nearest measured places. */
export async function ownHeadScore(name: string, azimuthDeg: number): Promise<number[]> {
  const set = await readHead(name);
  const speakers = [azimuthDeg, -azimuthDeg].map((azimuth) => ({
    position: nearestMeasurement(set, azimuth).position,
  }));
  const rig: RigObject = { speakers, listeners: [{ head: headPath(name) }], design: { profile: "exact" } };
  return meanScore(rig, [name], azimuthDeg, MAJDAK_BANDS_HZ);
}

/** Table IV of Majdak et al. 2013: speakers at ±45°, heard by three heads of the ARI database. */
export async function majdakTable(): Promise<Record<"none" | "own" | "kemar" | "other", number[]>> {
  const own: number[][] = [];
  const other: number[][] = [];
  for (const name of ARI_HEADS) {
    own.push(await ownHeadScore(name, 45));
    const others = ARI_HEADS.filter((listener) => listener !== name);
    other.push(await meanScore(pairRig(45, 1.2, "exact", headPath(name)), others, 45, MAJDAK_BANDS_HZ));
  }
  return {
    none: await meanScore(null, ARI_HEADS, 45, MAJDAK_BANDS_HZ),
    own: columnMeans(own),
    kemar: await meanScore(pairRig(45, 1.4, "exact"), ARI_HEADS, 45, MAJDAK_BANDS_HZ),
    other: columnMeans(other),
  };
}

import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { EarfieldError } from "../../errors.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { counted } from "../../io/counted.ts";
import { LIMITS } from "../../limits.ts";
import { type LoadOptions, loadRig } from "../../load/load-rig.ts";
import { clamp, gainToDb, mean } from "../../math/scalar.ts";
import type { Rig, RigInput } from "../../rig/rig.ts";
import { candidatePlant, canStand, clashesOf, parseCandidates, withoutCabinets } from "./candidates.ts";
import { canTryAll, Scorer, type SearchProblem, searchAll, searchByExchange } from "./search.ts";

const STEP_HZ = 50;
const MIN_FREQUENCIES = 24;
const MAX_FREQUENCIES = 200;
/** Past this mean, 40 dB, an error of 1% in one path can undo the cancellation. */
const POOR_CONDITION = 100;

type Band = readonly [lowHz: number, highHz: number];

export interface PlacementOptions extends LoadOptions {
  /** How many speakers to choose in each band. */
  choose: number;
  /** Each band gets its own choice. A band whose ends are equal is one frequency. */
  bands: readonly Band[];
  /** Called with 0 to 1 as the search goes on. */
  onProgress?: (fraction: number) => void;
}

export interface BandPlacement {
  lowHz: number;
  highHz: number;
  /** Indices into the rig's speakers, ascending. */
  speakers: number[];
  /** A heuristic search may have missed a better choice. */
  search: "exhaustive" | "heuristic";
  /** The mean of σmax / σmin over `frequenciesHz`, which the search minimised. */
  meanCondition: number;
  frequenciesHz: number[];
  /** 20 log₁₀ (σmax / σmin) at each of `frequenciesHz`. */
  conditionDb: number[];
}

/** What `earfield place --json` prints. */
export interface Placement {
  /** Every speaker chosen in any band: indices into the rig's speakers, ascending. */
  speakers: number[];
  /** Where each of `speakers` is. */
  positions: Vector3[];
  /** The name of the head that the choice was made for. */
  listeningHead: string;
  bands: BandPlacement[];
  /** Among other things, these say if the best choice still has a mean condition number over 40 dB. */
  warnings: string[];
}

/** Takes the rig's speakers as candidates, and picks those with the least mean condition number (Masiero and Qiu 2009). */
export async function placeSpeakers(rig: RigInput, options: PlacementOptions): Promise<Placement> {
  const candidates = parseCandidates(rig);
  const loaded = await loadRig(withoutCabinets(candidates), options);
  return placeLoaded({ ...loaded, rig: { ...loaded.rig, speakers: candidates.speakers } }, options);
}

export function placeLoaded(loaded: LoadedRig, { choose, bands, onProgress }: PlacementOptions): Placement {
  const { rig } = loaded;
  checkRequest(rig, choose, bands);
  const everyone = [...rig.speakers.keys()];
  const blocked = everyone.filter((index) => !canStand(rig, [rig.speakers[index]]));
  const clashes = clashesOf(rig);
  const taken = new Set<number>();
  const warnings = [...loaded.warnings];
  let listeningHead = "";

  const placed = bands.map(([lowHz, highHz], done): BandPlacement => {
    const eligible = everyone.filter((index) => {
      const [fromHz, toHz] = rig.speakers[index].band ?? [lowHz, highHz];
      const hasRoom = !blocked.includes(index) && ![...taken].some((other) => clashes[index][other]);
      return hasRoom && fromHz <= lowHz && toHz >= highHz;
    });
    if (eligible.length < choose) {
      throw new EarfieldError(
        `Only ${counted(eligible.length, "candidate")} can serve ${lowHz}–${highHz} Hz, too few to choose ${choose}. A candidate needs a "band" that covers it, or none, and room for its cabinet. Add candidates, or narrow the band.`,
      );
    }
    const speakers = eligible.map((index) => rig.speakers[index]);
    const frequenciesHz = sampleBand(lowHz, highHz);
    const plantShare = speakers.some(({ cabinet, baffle }) => cabinet ?? baffle) ? 0.8 : 0;
    const report = (fraction: number): void => onProgress?.((done + fraction) / bands.length);
    const plant = candidatePlant(loaded, speakers, frequenciesHz, (fraction) =>
      report(plantShare * fraction),
    );
    listeningHead = [...new Set(plant.headNames)].join(" and ");
    warnings.push(...plant.warnings);
    const found = search({
      transfer: plant.transfer,
      choose,
      clash: (first, second) => clashes[eligible[first]][eligible[second]],
      onProgress: (fraction) => report(plantShare + (1 - plantShare) * fraction),
    });
    const chosen = found.columns.map((column) => eligible[column]);
    for (const index of chosen) taken.add(index);
    return {
      lowHz,
      highHz,
      speakers: chosen,
      search: found.search,
      meanCondition: mean(found.conditions),
      frequenciesHz,
      conditionDb: found.conditions.map(gainToDb),
    };
  });
  onProgress?.(1);

  const speakers = everyone.filter((index) => taken.has(index));
  const positions = speakers.map((index) => rig.speakers[index].position);
  warnings.push(...warningsFor(placed, blocked));
  return { speakers, positions, listeningHead, bands: placed, warnings: [...new Set(warnings)] };
}

function search(
  problem: SearchProblem,
): Pick<BandPlacement, "search"> & { columns: number[]; conditions: number[] } {
  const exhaustive = canTryAll(problem);
  const columns = exhaustive ? searchAll(problem) : searchByExchange(problem);
  if (!columns) {
    throw new EarfieldError(
      `Found no ${problem.choose} candidates whose cabinets all fit side by side. Choose fewer, or spread the candidates out.`,
    );
  }
  const scorer = new Scorer(problem.transfer, problem.choose);
  const conditions = Array.from({ length: problem.transfer.bins }, (_, bin) =>
    scorer.conditionAt(columns, bin),
  );
  return { search: exhaustive ? "exhaustive" : "heuristic", columns, conditions };
}

/** The middles of equal steps, so that their mean is the band's, and a band may start at 0 Hz. */
function sampleBand(lowHz: number, highHz: number): number[] {
  if (lowHz === highHz) return [lowHz];
  const count = clamp(Math.ceil((highHz - lowHz) / STEP_HZ), MIN_FREQUENCIES, MAX_FREQUENCIES);
  return Array.from({ length: count }, (_, step) => lowHz + ((step + 0.5) * (highHz - lowHz)) / count);
}

function checkRequest(
  { speakers, listeners, sampleRate }: Rig,
  choose: number,
  bands: readonly Band[],
): void {
  const ears = 2 * listeners.length;
  if (!Number.isInteger(choose) || choose < ears) {
    throw new EarfieldError(
      `Cannot choose ${counted(choose, "speaker")} for ${ears} ears. Choose a whole number, at least one for each ear.`,
    );
  }
  if (choose > speakers.length) {
    throw new EarfieldError(
      `Cannot choose ${choose} speakers from ${counted(speakers.length, "candidate")}. Choose fewer, or give more candidates.`,
    );
  }
  if (!Array.isArray(bands) || bands.length === 0 || bands.length > LIMITS.maxPlacementBands) {
    throw new EarfieldError(
      `Give from 1 to ${LIMITS.maxPlacementBands} bands, each as its lowest and highest frequency.`,
    );
  }
  for (const band of bands) {
    if (band?.length === 2 && band[0] >= 0 && band[0] <= band[1] && band[1] <= sampleRate / 2) continue;
    throw new EarfieldError(
      `The band ${band} cannot be searched. Give its lowest frequency, then its highest, from 0 to ${sampleRate / 2} Hz (half the rig's sample rate).`,
    );
  }
}

function warningsFor(bands: BandPlacement[], blocked: number[]): string[] {
  const warnings = bands
    .filter(({ meanCondition }) => meanCondition > POOR_CONDITION)
    .map(
      ({ lowHz, highHz, meanCondition }) =>
        `The best choice found for ${lowHz}–${highHz} Hz is still poorly conditioned (${gainToDb(meanCondition).toFixed(0)} dB). Spread the candidates wider, choose more of them, or start the band higher.`,
    );
  if (blocked.length > 0) {
    warnings.push(
      `Candidates whose cabinets or baffles would touch a listener's head were left out: ${blocked.join(", ")}.`,
    );
  }
  return warnings;
}

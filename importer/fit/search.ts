import { rosterSize } from '../../shared/domain/roster.ts';
import type { Roster } from '../../shared/scenario/fleet-schema.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';

/** How the run with no AVs went. */
export interface Trial {
  /** Of its requests. */
  readonly servedShare: number;
  /** What it got wrong, in words. */
  misses(): readonly string[];
}

/** Runs a scenario with no AVs. The importer cannot, so the library hands it this. */
export type TryScenario = (scenario: Scenario) => Promise<Trial>;

/** The share of their shifts that vehicles are taken to carry a passenger, where the records do not say. */
export const USUAL_UTILISATION = 0.5;

/**
 * What records cannot tell, from the strictest. The next is tried while drivers serve less than `enough`. More vehicles
 * change every answer, so they are the last resort.
 */
const ALLOWANCES = [
  { maxPickupMinutes: 10, patienceMinutes: 5, utilisation: USUAL_UTILISATION, enough: 0.985 },
  { maxPickupMinutes: 15, patienceMinutes: 10, utilisation: USUAL_UTILISATION, enough: 0.98 },
  { maxPickupMinutes: 25, patienceMinutes: 10, utilisation: USUAL_UTILISATION, enough: 0.975 },
  { maxPickupMinutes: 25, patienceMinutes: 10, utilisation: 0.4, enough: 0.975 },
  { maxPickupMinutes: 25, patienceMinutes: 15, utilisation: 0.3, enough: 0.975 },
  { maxPickupMinutes: 40, patienceMinutes: 15, utilisation: 0.2, enough: 0.975 },
] as const;
/** So that time alone limits a pickup. */
const PICKUP_KM_PER_MINUTE = 2;
/** A looser allowance is kept only if it serves this share more. */
const LEAST_GAIN = 0.002;
/** v may cost this share of the requests that drivers who took any paying trip would serve, down to a least. */
const DECLINED_SHARE = 0.005;
const LEAST_SERVED = 0.975;
const HALVINGS = { all: 4, knownShare: 8 };
/** With a known served share, v is sought up to this multiple of mean earnings. */
const HIGHEST_RATE_FACTOR = 4;

export interface Search {
  /** The scenario but for its roster and the settings that are fitted. */
  readonly draft: Scenario;
  rosterAt(utilisation: number): Roster;
  readonly meanRatePerMinute: number;
  readonly fleet?: number;
  readonly servedShare?: number;
  readonly tryScenario: TryScenario;
}

export interface Fitted extends Trial {
  readonly scenario: Scenario;
  readonly utilisation: number;
  /** Whether the strictest allowances were too strict. */
  readonly isLoosened: boolean;
}

/** Finds allowances under which drivers can serve the trips, and then the highest v at which they still do. */
export async function fitDrivers(search: Search): Promise<Fitted> {
  const { draft, servedShare, meanRatePerMinute, tryScenario } = search;
  const attempt = async (level: number, rate: number): Promise<Fitted> => {
    const { utilisation, maxPickupMinutes, patienceMinutes } = ALLOWANCES[level];
    const roster = search.rosterAt(utilisation);
    const settings = {
      ...draft.settings,
      maxPickupMinutes,
      patienceMinutes,
      maxPickupKm: PICKUP_KM_PER_MINUTE * maxPickupMinutes,
      fleet: search.fleet ?? rosterSize(roster),
      driverRatePerMinute: Number(rate.toPrecision(3)),
    };
    const scenario = { ...draft, roster, settings };
    return { scenario, utilisation, isLoosened: level > 0, ...(await tryScenario(scenario)) };
  };

  let [level, best] = [0, await attempt(0, 0)];
  for (let next = 1; next < ALLOWANCES.length; next++) {
    if (best.servedShare >= (servedShare ?? ALLOWANCES[next - 1].enough)) break;
    const looser = await attempt(next, 0);
    if (looser.servedShare > best.servedShare + LEAST_GAIN) [level, best] = [next, looser];
  }

  const floor = best.servedShare >= LEAST_SERVED ? LEAST_SERVED : 0;
  const target = Math.min(servedShare ?? Math.max(floor, best.servedShare - DECLINED_SHARE), best.servedShare);
  let [low, high] = [0, meanRatePerMinute * (servedShare ? HIGHEST_RATE_FACTOR : 1)];
  for (let halving = 0; halving < HALVINGS[servedShare ? 'knownShare' : 'all']; halving++) {
    const middle = (low + high) / 2;
    const tried = await attempt(level, middle);
    if (tried.servedShare >= target) [low, best] = [middle, tried];
    else high = middle;
  }
  return best;
}

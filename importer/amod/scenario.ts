import { roundTo, sum, times } from '../../shared/collections.ts';
import { InputError } from '../../shared/errors.ts';
import { timeOfDay } from '../../shared/scenario/clock.ts';
import { parseScenario } from '../../shared/scenario/file.ts';
import type { Matrix, Scenario } from '../../shared/scenario/schema.ts';
import type { AmodParameters, AmodSource } from './source.ts';

export const EPISODE_STEPS = 20;

type Row = AmodSource['demand'][number];

export interface AmodPlan extends AmodParameters {
  readonly name: string;
  readonly fleet?: number;
}

/** The rows of `demand` that fall in the episode. */
export function episodeRows({ demand }: AmodSource, { hour, stepMinutes }: AmodParameters): Row[] {
  return demand.filter(
    ({ time_stamp }) => time_stamp >= hour * 60 && time_stamp < hour * 60 + EPISODE_STEPS * stepMinutes,
  );
}

/** States RL4AMOD's rules as a scenario, with one period for each step. */
export function amodScenario(source: AmodSource, plan: AmodPlan): Scenario {
  const { hour, stepMinutes, demandRatio } = plan;
  const zones = source.nlat * source.nlon;
  const matrix = (cell: (pair: number) => number): Matrix =>
    times(zones, (from) => times(zones, (to) => cell(from * zones + to)));
  const rows = episodeRows(source, plan).filter((row) => row.demand > 0);
  if (rows.length === 0) {
    const hours = [...new Set(source.demand.map((row) => Math.floor(row.time_stamp / 60)))].sort((a, b) => a - b);
    throw new InputError(
      `The file has no demand from ${timeOfDay(hour * 60)}. Give --hour one of: ${hours.join(', ')}.`,
    );
  }
  const byPair = (some: readonly Row[]): Row[][] => {
    const groups = times(zones * zones, (): Row[] => []);
    for (const row of some) groups[row.origin * zones + row.destination].push(row);
    return groups;
  };
  // A vehicle is usable a step after it arrives. There are no distances, so a minute driven stands for a kilometre.
  const drives = (minutesOf: (pair: number) => number): { minutes: Matrix; distanceKm: Matrix } => {
    const driven = (pair: number): number => Math.max(1, roundHalfEven(minutesOf(pair) / stepMinutes)) * stepMinutes;
    return { minutes: matrix((pair) => driven(pair) + stepMinutes), distanceKm: matrix(driven) };
  };
  const emptyMinutes = emptyMinutesOf(source, hour, zones);
  const empty = drives((pair) => emptyMinutes[pair]);
  const episode = byPair(rows);
  const startOf = (step: number): string => timeOfDay(hour * 60 + step * stepMinutes);
  const steps = times(EPISODE_STEPS, (step) =>
    byPair(rows.filter((row) => Math.floor((row.time_stamp - hour * 60) / stepMinutes) === step)),
  );

  const scenario: Scenario = {
    version: 1,
    name: plan.name,
    description: `A scenario of RL4AMOD (Stanford ASL), with demand × ${demandRatio}. Its kilometres are minutes driven.`,
    currency: 'USD',
    clock: { start: startOf(0), durationMinutes: EPISODE_STEPS * stepMinutes, stepMinutes },
    settings: {
      fleet: evenFleet(source, plan, zones),
      avShare: 1,
      costPerKm: plan.costPerMinute,
      waitCostPerMinute: 0,
      stayProbability: 0,
      maxPickupMinutes: 0,
      instantSameZonePickup: true,
      forecast: 'mean',
      forecastUnitRequests: 0,
      horizonSteps: EPISODE_STEPS,
    },
    zones: times(zones, (zone) => ({ id: String(zone) })),
    travel: steps.map((groups, step) => ({
      from: startOf(step),
      ...empty,
      // No one rides where a step has no demand, but a plan made in that step needs a time for later rides.
      ride: drives(
        (pair) => meanOf(groups[pair], 'travel_time') ?? meanOf(episode[pair], 'travel_time') ?? emptyMinutes[pair],
      ),
    })),
    demand: {
      mean: steps.map((groups, step) => ({
        from: startOf(step),
        requestsPerHour: matrix((pair) => roundTo((totalOf(groups[pair]) * demandRatio * 60) / stepMinutes, 6)),
        fare: matrix((pair) => roundTo(meanOf(groups[pair], 'price') ?? 0, 4)),
      })),
      profile: [
        { from: startOf(0), factor: 1 },
        { from: startOf(EPISODE_STEPS), factor: 0 },
      ],
    },
  };
  return parseScenario(scenario, 'The imported scenario');
}

/** The first hour's empty travel times hold for the whole episode. */
function emptyMinutesOf({ rebTime }: AmodSource, hour: number, zones: number): number[] {
  const minutes = times(zones * zones, (pair) => (pair % (zones + 1) === 0 ? 0 : Number.NaN));
  for (const row of rebTime) if (row.time_stamp === hour) minutes[row.origin * zones + row.destination] = row.reb_time;
  const gap = minutes.findIndex(Number.isNaN);
  if (gap < 0) return minutes;
  throw new InputError(
    `rebTime has no time from zone ${Math.floor(gap / zones)} to ${gap % zones} in hour ${hour}. Add it, or choose another --hour.`,
  );
}

/** The fleet of the hour nearest the episode's middle, less what an even split leaves over. */
function evenFleet({ totalAcc }: AmodSource, plan: AmodPlan, zones: number): number {
  const hour = plan.hour + roundHalfEven((EPISODE_STEPS * plan.stepMinutes) / 2 / 60);
  const fleet = plan.fleet ?? totalAcc.find((entry) => entry.hour === hour)?.acc;
  if (fleet === undefined) throw new InputError(`totalAcc has no fleet for hour ${hour}. Pass --fleet.`);
  if (fleet < zones) throw new InputError(`A fleet of ${fleet} leaves none for each of ${zones} zones. Raise --fleet.`);
  return zones * Math.floor(fleet / zones);
}

function totalOf(rows: readonly Row[]): number {
  return sum(rows.map((row) => row.demand));
}

function meanOf(rows: readonly Row[], key: 'price' | 'travel_time'): number | undefined {
  return rows.length > 0 ? sum(rows.map((row) => row.demand * row[key])) / totalOf(rows) : undefined;
}

/** As Python rounds. A weighted mean can miss an exact half by a rounding error, which is removed first. */
function roundHalfEven(value: number): number {
  const tidy = roundTo(value, 9);
  return tidy % 1 === 0.5 ? 2 * Math.round(tidy / 2) : Math.round(tidy);
}

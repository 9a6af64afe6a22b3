// How far each thing that is not known could move the change in profit, with the number of AVs held.
import { sum, times } from '../../shared/collections.ts';
import { fixed } from '../../shared/look/numbers.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { estimate, mean } from '../study/statistics.ts';
import {
  type Day,
  earningsLeft,
  gainsOf,
  hoursOf,
  type Market,
  type Outcome,
  play,
  profitsOf,
  settle,
} from './market.ts';

export interface Doubt {
  readonly name: string;
  /** What was varied, in words. */
  readonly tried: string;
  /** From the expected change in profit: `down` is 0 or less, and `up` 0 or more. */
  readonly down: number;
  readonly up: number;
}

interface Assumption {
  readonly name: string;
  readonly tried: string;
  readonly ends: readonly { readonly settings?: Partial<Settings>; readonly response?: number }[];
}

const COST_DOUBT = 0.25;

function assumptionsOf({ scenario, settings }: Day, response: number): Assumption[] {
  const rate = (factor: number): Partial<Settings> => ({ driverRatePerMinute: factor * settings.driverRatePerMinute });
  const fares = (factor: number): Partial<Settings> => ({
    ...rate(factor),
    priceMultiplier: factor * settings.priceMultiplier,
    priceElasticity: 0,
  });
  // A fit gives the highest rate that the records allow.
  const isFitted = scenario.habits !== undefined;
  const responses = [response / 3, 2.5 * response || 1];
  return [
    {
      name: 'The least that drivers take for a trip',
      tried: isFitted ? 'half of the most that the records allow' : 'half as much, and half as much again',
      ends: (isFitted ? [0.5] : [0.5, 1.5]).map((factor) => ({ settings: rate(factor) })),
    },
    {
      name: 'Demand that the records miss',
      tried: '15% more requests, with and without the AVs',
      ends: [{ settings: { demandScale: 1.15 * settings.demandScale } }],
    },
    {
      name: 'How readily drivers leave',
      tried: `${responses.map((each) => `${fixed(each, 1)}%`).join(' to ')} leave for 1% less pay`,
      ends: responses.map((each) => ({ response: each })),
    },
    ...(scenario.demand.faresEstimated
      ? [
          {
            name: 'Fares, which the records lack',
            tried: '20% below and above the estimate',
            ends: [0.8, 1.2].map((factor) => ({ settings: fares(factor) })),
          },
        ]
      : []),
  ];
}

/** The day whose gain is in the middle, on which the assumptions are tried. */
export function middleDay(market: Market, outcome: Outcome): Market {
  const gains = gainsOf(outcome);
  const order = times(gains.length, (at) => at).sort((a, b) => gains[a] - gains[b]);
  return { ...market, days: [market.days[order[gains.length >> 1]]] };
}

/** The largest first. */
export async function doubtsOf(market: Market, outcome: Outcome, costPerHour: number, seeds: number): Promise<Doubt[]> {
  const { avs, driverShare } = outcome;
  const middle = middleDay(market, outcome);
  const [day] = middle.days;
  const varied = (changes?: Partial<Settings>, response = market.response): Market => ({
    ...middle,
    response,
    days: [{ ...day, settings: { ...day.settings, ...changes } }],
  });
  const gain = async (found: Promise<Outcome>): Promise<number> => gainsOf(await found)[0];
  const settled = ({ settings, response = market.response }: Assumption['ends'][number]): Promise<number> =>
    gain(settle(varied(settings, response), avs, earningsLeft(outcome)));

  const assumed = assumptionsOf(day, market.response).map(async ({ name, tried, ends }): Promise<Doubt> => {
    const [usual, ...others] = await Promise.all([{}, ...ends].map(settled));
    const moves = others.map((each) => each - usual);
    return { name, tried, down: Math.min(0, ...moves), up: Math.max(0, ...moves) };
  });
  const bySeed = times(seeds, (at) => gain(play(varied({ seed: (day.settings.seed + at) >>> 0 }), avs, driverShare)));
  const chance = Promise.all(bySeed).then((gains) => spread('Chance', `${seeds} seeds`, gains));

  const profits = profitsOf(market, outcome, costPerHour);
  const cost = COST_DOUBT * mean(market.days.map((each) => avs * costPerHour * hoursOf(each)));
  return [
    ...(await Promise.all([...assumed, chance])),
    ...(profits.length > 1 ? [spread('Which day it is', `${profits.length} days`, profits)] : []),
    { name: 'The cost of an AV', tried: `${100 * COST_DOUBT}% below and above`, down: -cost, up: cost },
  ].sort((a, b) => b.up - b.down - (a.up - a.down));
}

/** Two standard errors of a further observation, and no less than those seen. */
function spread(name: string, tried: string, values: readonly number[]): Doubt {
  const { mean: middle, deviation } = estimate(values) ?? { mean: 0, deviation: 0 };
  const reach = 2 * (deviation ?? 0) * Math.sqrt(1 + 1 / values.length);
  const moves = values.map((value) => value - middle);
  return { name, tried, down: Math.min(-reach, ...moves), up: Math.max(reach, ...moves) };
}

/** The doubts are taken as independent, so their squares add up. */
export function rangeOf(expected: number, doubts: readonly Doubt[]): { mean: number; low: number; high: number } {
  const reach = (side: 'down' | 'up'): number => Math.sqrt(sum(doubts.map((doubt) => doubt[side] ** 2)));
  return { mean: expected, low: expected - reach('down'), high: expected + reach('up') };
}

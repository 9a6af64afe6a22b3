import { HOURS_PER_YEAR } from '../../shared/domain/av-cost.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { doubtsAbout, hasCheckedWaits } from '../../shared/scenario/check.ts';
import { mean } from '../study/statistics.ts';
import type { AvCost } from './av-cost.ts';
import { type Doubt, doubtsOf, rangeOf } from './doubts.ts';
import { breachOf, type Limits } from './limits.ts';
import {
  type Day,
  driversOf,
  gainsOf,
  hoursOf,
  type Market,
  meanOf,
  type Outcome,
  profitsOf,
  settle,
} from './market.ts';
import { type Plugs, plugsFor } from './plugs.ts';
import type { Runs } from './runs.ts';
import { type Grain, Ladder } from './search.ts';

/** The fleet with a number of added AVs, once drivers have come or gone. Figures are means over the days. */
export interface Option {
  readonly avs: number;
  /** In a day's measured hours, after the AVs' cost. */
  readonly profitChange: number;
  readonly driverShare: number;
  readonly drivers: number;
  readonly driverEarningsPerHour: number;
  readonly servedShare: number;
  readonly servedByAvsShare: number;
  readonly meanWaitMinutes: number;
  readonly meetsLimits: boolean;
}

export interface Judged extends Omit<Option, 'profitChange'> {
  readonly profitChange: { readonly mean: number; readonly low: number; readonly high: number };
  /** The cost at which just this many AVs neither gain nor lose. */
  readonly breakEvenAvCostPerHour: number | null;
  /** Null if the price is not known, or is never earned back. */
  readonly paybackYears: number | null;
}

export interface Advice {
  /** With `cannot-tell`, the range holds both a gain and a loss, or the twin misses its records. */
  readonly verdict: 'gain' | 'loss' | 'none' | 'cannot-tell' | 'limits-not-met';
  /** The best count, or the one that was asked about. */
  readonly recommended: Judged;
  /** Where that is 0: the small count that came nearest to paying, which the doubts are then about. */
  readonly nearest: Judged | null;
  /** For that count, if its AVs are electric. */
  readonly plugs: Plugs | null;
  readonly isSearch: boolean;
  /** Above this cost no AV pays. Without a search, it is that of the count asked about. */
  readonly breakEvenAvCostPerHour: number;
  readonly today: Option & { readonly operatorProfit: number; readonly fares: number };
  readonly options: readonly Option[];
  readonly doubts: readonly Doubt[];
  readonly avCost: AvCost;
  readonly driverResponse: number;
  readonly limits: Limits;
  readonly currency: string;
  /** Measured in a day, on average. */
  readonly hours: number;
  readonly days: readonly DayAdvice[];
  /** Whether every day was held against recorded waits. */
  readonly waitsAreChecked: boolean;
  readonly warnings: readonly string[];
}

export interface DayAdvice {
  readonly name: string;
  readonly requests: number;
  /** With no added AVs. */
  readonly servedShare: number;
  readonly profitChange: number;
  readonly validation: 'matches' | 'served-only' | 'misses' | 'unchecked' | 'synthetic';
}

export interface Question {
  readonly days: readonly Day[];
  readonly avCost: AvCost;
  readonly limits: Limits;
  readonly driverResponse: number;
  readonly quick: boolean;
  /** A count to judge, in place of a search. */
  readonly avs?: number;
}

/** Up to this size, runs are so cheap that every count is within reach. */
const SMALL = { fleet: 100, vehicleSteps: 30_000 };

function effortFor({ days, quick }: Question): Grain & Pick<Market, 'tolerance' | 'tries'> & { seeds: number } {
  const fleet = Math.max(...days.map(({ settings }) => settings.fleet));
  const seeds = quick ? 2 : 3;
  const isSmall = fleet <= SMALL.fleet && days.every(({ settings }) => fleet * settings.steps <= SMALL.vehicleSteps);
  if (isSmall) return { unit: 1, depth: 10, guesses: false, tolerance: 0.005, tries: 8, seeds };
  const most = Math.max(1, fleet / (quick ? 10 : 20));
  const power = 10 ** Math.floor(Math.log10(most));
  const unit = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
  return quick
    ? { unit, depth: 1, guesses: true, tolerance: 0.05, tries: 3, seeds }
    : { unit, depth: 2, guesses: true, tolerance: 0.02, tries: 4, seeds };
}

/** Finds how many AVs to add, and how sure that is. */
export async function advise(question: Question, runs: Runs): Promise<Advice> {
  const { days, avCost, limits, driverResponse } = question;
  const effort = effortFor(question);
  const market: Market = { runs, days, response: driverResponse, tolerance: effort.tolerance, tries: effort.tries };
  const hours = mean(days.map(hoursOf));
  const profitOf = (outcome: Outcome): number => mean(gainsOf(outcome)) - outcome.avs * avCost.perHour * hours;
  const gainPerAvHour = (outcome: Outcome): number => mean(gainsOf(outcome)) / (outcome.avs * hours);
  const optionOf = (outcome: Outcome): Option => ({
    avs: outcome.avs,
    profitChange: profitOf(outcome),
    driverShare: outcome.driverShare,
    drivers: Math.round(driversOf(days, outcome.driverShare)),
    driverEarningsPerHour: meanOf(outcome.after, 'driverEarningsPerHour'),
    servedShare: meanOf(outcome.after, 'acceptanceRate'),
    servedByAvsShare: meanOf(outcome.after, 'servedByAvs') / (meanOf(outcome.after, 'served') || 1),
    meanWaitMinutes: meanOf(outcome.after, 'meanWaitMinutes'),
    meetsLimits: breachOf(limits, outcome) === 0,
  });

  const ladder = new Ladder(market, effort);
  const isSearch = question.avs === undefined;
  const chosen =
    question.avs === undefined
      ? await ladder.best((outcome) => ({ breach: breachOf(limits, outcome), profit: profitOf(outcome) }))
      : await settle({ ...market, tries: effort.tries + 2 }, question.avs);
  const none = await ladder.outcome(0);
  const few = isSearch ? await ladder.lowest() : [chosen];
  const first = few.reduce((best, each) => (gainPerAvHour(each) > gainPerAvHour(best) + 1e-9 ? each : best));
  const examined = chosen.avs > 0 ? chosen : first;
  const [doubts, plugs] = await Promise.all([
    doubtsOf(market, examined, avCost.perHour, effort.seeds),
    plugsFor(market, chosen),
  ]);
  const judged = (outcome: Outcome): Judged => ({
    ...optionOf(outcome),
    profitChange: rangeOf(profitOf(outcome), outcome === examined ? doubts : []),
    breakEvenAvCostPerHour: outcome.avs > 0 ? gainPerAvHour(outcome) : null,
    paybackYears: outcome.avs > 0 ? paybackOf(avCost, gainPerAvHour(outcome)) : null,
  });
  const profits = profitsOf(market, examined, avCost.perHour);
  const daysAdvice = days.map((day, at) => ({
    ...factsOf(day, none.before[at]),
    profitChange: profits[at],
  }));
  const [recommended, nearest] = [judged(chosen), chosen === examined ? null : judged(examined)];
  return {
    verdict: verdictOf(recommended, nearest, daysAdvice),
    recommended,
    nearest,
    plugs,
    isSearch,
    breakEvenAvCostPerHour: Math.max(0, gainPerAvHour(first)),
    today: {
      ...optionOf(none),
      operatorProfit: meanOf(none.before, 'operatorProfit'),
      fares: meanOf(none.before, 'fares'),
    },
    options: (isSearch ? await ladder.tried() : [none, chosen]).map(optionOf),
    doubts,
    avCost,
    driverResponse,
    limits,
    currency: days[0].scenario.currency,
    hours,
    days: daysAdvice,
    waitsAreChecked: days.every(({ scenario }) => hasCheckedWaits(scenario)),
    warnings: [
      ...[...runs.warnings].sort(),
      ...new Set(days.flatMap(({ scenario, settings }) => doubtsAbout(scenario, settings))),
    ],
  };
}

function paybackOf({ avPrice, avCostPerHour, avCostPerDay }: AvCost, gainPerHour: number): number | null {
  const yearly = (gainPerHour - avCostPerHour - avCostPerDay / 24) * HOURS_PER_YEAR;
  return avPrice > 0 && yearly > 0 ? avPrice / yearly : null;
}

function verdictOf(recommended: Judged, nearest: Judged | null, days: readonly DayAdvice[]): Advice['verdict'] {
  if (!recommended.meetsLimits) return 'limits-not-met';
  if (days.some(({ validation }) => validation === 'misses')) return 'cannot-tell';
  if (nearest) return nearest.meetsLimits && nearest.profitChange.high > 0 ? 'cannot-tell' : 'none';
  const { low, high } = recommended.profitChange;
  return low > 0 ? 'gain' : high < 0 ? 'loss' : 'cannot-tell';
}

function factsOf({ scenario, settings }: Day, { requests, acceptanceRate }: Measures): Omit<DayAdvice, 'profitChange'> {
  const { name, check, synthetic, roster } = scenario;
  const validation = (): DayAdvice['validation'] => {
    if (!check) return synthetic ? 'synthetic' : 'unchecked';
    if (check.misses.length > 0) return 'misses';
    if (doubtsAbout(scenario, settings).length > 0) return 'unchecked';
    return roster?.source === 'recorded' ? 'matches' : 'served-only';
  };
  return { name, requests, servedShare: acceptanceRate, validation: validation() };
}

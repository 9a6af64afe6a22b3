// The counts lie on a ladder that does not depend on the cost: whole rungs double the count, and fractions divide a
// doubling evenly. The search climbs while that helps, and then halves its stride around the best rung. So a higher cost
// never gives a higher count, however noisy the runs, and the lowest rungs alone decide between some AVs and none.
import { getOrInsert, times } from '../../shared/collections.ts';
import { LIMITS } from '../../shared/limits.ts';
import { earningsLeft, type Market, type Outcome, settle } from './market.ts';

export interface Grain {
  /** The count on the first rung. */
  readonly unit: number;
  /** How often a doubling is halved. */
  readonly depth: number;
  /** Whether runs are dear enough to start from a guess at the share of drivers. */
  readonly guesses: boolean;
}

export interface Score {
  /** How far the limits are broken. Less of this counts before more profit. */
  readonly breach: number;
  readonly profit: number;
}

const DUST = 1e-6;
/** More than one, as a single driver's leaving sways the gain of a very few AVs. */
const LOWEST_RUNGS = 3;
/** Drivers' earnings fall a little faster than exponentially with the count. This only shapes a first guess. */
const STEEPENING = 1.2;

function isBetter(one: Score, other: Score): boolean {
  return Math.abs(one.breach - other.breach) > DUST ? one.breach < other.breach : one.profit > other.profit + DUST;
}

/** The place of the first of the best. */
function bestOf(scores: readonly Score[]): number {
  return scores.reduce((best, each, at) => (isBetter(each, scores[best]) ? at : best), 0);
}

export class Ladder {
  readonly #market: Market;
  readonly #grain: Grain;
  readonly #tried = new Map<number, Promise<Outcome>>();

  constructor(market: Market, grain: Grain) {
    this.#market = market;
    this.#grain = grain;
  }

  /** With the drivers settled. The guess comes from the whole rung below, so it is the same in any search. */
  outcome(avs: number): Promise<Outcome> {
    const { unit, guesses } = this.#grain;
    const find = async (): Promise<Outcome> => {
      if (!guesses || avs <= unit) return settle(this.#market, avs);
      const below = await this.outcome(unit * 2 ** (Math.ceil(Math.log2(avs / unit)) - 1));
      return settle(this.#market, avs, earningsLeft(below) ** ((avs / below.avs) ** STEEPENING));
    };
    return getOrInsert(this.#tried, avs, find);
  }

  /** The rungs that every search tries. */
  lowest(): Promise<Outcome[]> {
    return Promise.all(times(LOWEST_RUNGS, (rung) => this.outcome(this.#countAt(rung))));
  }

  /** In rising order of count. */
  async tried(): Promise<Outcome[]> {
    return (await Promise.all(this.#tried.values())).sort((a, b) => a.avs - b.avs);
  }

  async best(score: (outcome: Outcome) => Score): Promise<Outcome> {
    const scoreAt = async (rung: number): Promise<Score> => score(await this.outcome(this.#countAt(rung)));
    const climbed = (await this.lowest()).map(score);
    const helps = ([below, top]: Score[]): boolean =>
      top.profit > below.profit + DUST || top.breach < below.breach - DUST;
    const none = score(await this.outcome(0));
    const isWorthIt = climbed.some((each) => each.profit > DUST) || none.breach > 0;
    while (isWorthIt && this.#fits(climbed.length) && helps(climbed.slice(-2)))
      climbed.push(await scoreAt(climbed.length));
    let rung = bestOf([none, ...climbed]) - 1;
    if (rung < 0) return this.outcome(0);
    for (let level = 1; level <= this.#grain.depth; level++) {
      const rungs = [rung - 2 ** -level, rung, rung + 2 ** -level].filter((each) => each >= 0 && this.#fits(each));
      const scores = await Promise.all(rungs.map(scoreAt));
      rung = rungs[bestOf(scores)];
    }
    return this.outcome(this.#countAt(rung));
  }

  #countAt(rung: number): number {
    return Math.round(this.#grain.unit * 2 ** Math.floor(rung) * (1 + (rung % 1)));
  }

  #fits(rung: number): boolean {
    return this.#market.days.every(({ settings }) => settings.fleet + this.#countAt(rung) <= LIMITS.fleet);
  }
}

import { RecentCache, sum } from '../collections.ts';
import { keyedRandom, type Random } from '../random.ts';
import { minuteOfDay, periodAt } from '../scenario/clock.ts';
import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';
import { serviceAreaOf } from './av-fleet.ts';
import { buildRoads, type Roads, slowed } from './roads.ts';
import { type Space, spaceOf } from './space.ts';

type MeanPeriod = Scenario['demand']['mean'][number];

/** Expected demand in one step: `period.requestsPerHour[origin][destination] * toStep` requests. */
export interface MeanDemand {
  readonly period: MeanPeriod;
  readonly toStep: number;
  /** Each origin's total of `period.requestsPerHour`. */
  readonly originPerHour: readonly number[];
}

/** JavaScript would compare the function itself with a number, and always find that false. */
const NOT_A_NUMBER = {
  valueOf(): never {
    throw new TypeError('city.random(step, purpose) gives a function. Call that with an id to get a number.');
  },
};

/** A scenario under a run's settings, in steps and zone numbers. Controllers and driver models read it. */
export class City {
  readonly scenario: Scenario;
  readonly settings: Settings;
  readonly zones: number;
  readonly stepMinutes: number;
  /** The zones that AVs are confined to, if they are. */
  readonly serviceArea: readonly number[] | undefined;
  /** Zones alone, straight lines or streets. */
  readonly space: Space;
  readonly #avRoads = new RecentCache<number, Roads>(3);
  readonly #roads = new RecentCache<number, Roads>(3);
  readonly #originTotals = new RecentCache<MeanPeriod, number[]>(100);

  constructor(scenario: Scenario, settings: Settings) {
    this.scenario = scenario;
    this.settings = settings;
    this.zones = scenario.zones.length;
    this.stepMinutes = scenario.clock.stepMinutes;
    this.serviceArea = serviceAreaOf(scenario, settings);
    this.space = spaceOf(scenario, settings);
  }

  /** Minutes from the first day's midnight to the start of a step. */
  minuteAt(step: number): number {
    return minuteOfDay(this.scenario.clock.start) + step * this.stepMinutes + 1e-9;
  }

  roads(step: number): Roads {
    const index = periodAt(this.scenario.travel, this.minuteAt(step));
    return this.#roads.get(index, () =>
      buildRoads(this.scenario.travel[index], this.stepMinutes, this.settings, this.scenario.streets),
    );
  }

  /** The roads at the AVs' speed. */
  avRoads(step: number): Roads {
    const { scenario, settings } = this;
    if (settings.avTravelTimeFactor === 1) return this.roads(step);
    const index = periodAt(scenario.travel, this.minuteAt(step));
    return this.#avRoads.get(index, () =>
      buildRoads(
        slowed(scenario.travel[index], settings.avTravelTimeFactor),
        this.stepMinutes,
        settings,
        scenario.streets,
      ),
    );
  }

  /** Whether an AV may be sent to a zone, for a passenger, with one or empty. */
  avsServe(zone: number): boolean {
    return this.serviceArea?.includes(zone) ?? true;
  }

  meanDemand(step: number): MeanDemand {
    const { mean, profile } = this.scenario.demand;
    const minute = this.minuteAt(step);
    const period = mean[periodAt(mean, minute)];
    const factor = profile ? profile[periodAt(profile, minute)].factor : 1;
    return {
      period,
      toStep: (factor * this.settings.demandScale * this.stepMinutes) / 60,
      originPerHour: this.#originTotals.get(period, () => period.requestsPerHour.map(sum)),
    };
  }

  /** The driver's pay for a fare. */
  payFor(fare: number): number {
    return Math.round(fare * this.settings.payShare * 1e4) / 1e4;
  }

  /** Repeatable random numbers for one purpose in one step: a function from an entity, such as a vehicle's id, to a number. */
  random(step: number, purpose: string): Random {
    return Object.assign(keyedRandom(this.settings.seed, step, purpose), NOT_A_NUMBER);
  }
}

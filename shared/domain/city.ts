import { RecentCache, sum } from '../collections.ts';
import { keyedRandom, type Random } from '../random.ts';
import { minuteOfDay, periodAt } from '../scenario/clock.ts';
import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';
import { longestAvPickupMinutes, serviceAreaOf } from './av-fleet.ts';
import { payByLength, paysByLength, type RideLength } from './pay.ts';
import { buildRoads, type Roads, slowed, withStages } from './roads.ts';
import { type Space, spaceOf } from './space.ts';
import { stagesOf } from './stages.ts';

type MeanPeriod = Scenario['demand']['mean'][number];

/** Expected demand in one step: `period.requestsPerHour[origin][destination] * toStep` requests. */
export interface MeanDemand {
  readonly period: MeanPeriod;
  readonly toStep: number;
  /** Each origin's total of `period.requestsPerHour`. */
  readonly originPerHour: readonly number[];
}

/** The AVs' are built when they are first needed. */
interface FleetRoads {
  readonly hv: Roads;
  av(): Roads;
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
  /** How long the stages of drivers' rides and of AVs' take. Nothing if rides are timed in whole steps. */
  readonly stages: ReturnType<typeof stagesOf>;
  readonly #roads = new RecentCache<number, FleetRoads>(3);
  readonly #originTotals = new RecentCache<MeanPeriod, number[]>(100);

  constructor(scenario: Scenario, settings: Settings) {
    this.scenario = scenario;
    this.settings = settings;
    this.zones = scenario.zones.length;
    this.stepMinutes = scenario.clock.stepMinutes;
    this.serviceArea = serviceAreaOf(scenario, settings);
    this.space = spaceOf(scenario, settings);
    this.stages = stagesOf(scenario, settings);
  }

  /** Minutes from the first day's midnight to the start of a step. */
  minuteAt(step: number): number {
    return minuteOfDay(this.scenario.clock.start) + step * this.stepMinutes + 1e-9;
  }

  roads(step: number): Roads {
    return this.#roadsAt(step).hv;
  }

  /** The roads at the AVs' speed, and with their reach and their time at the kerb. */
  avRoads(step: number): Roads {
    return this.#roadsAt(step).av();
  }

  #roadsAt(step: number): FleetRoads {
    const { scenario, settings, stepMinutes, stages } = this;
    const index = periodAt(scenario.travel, this.minuteAt(step));
    return this.#roads.get(index, () => {
      const period = scenario.travel[index];
      const factor = settings.avTravelTimeFactor;
      const plain = buildRoads(period, stepMinutes, settings, scenario.streets);
      const maxPickupMinutes = longestAvPickupMinutes(settings);
      const atAvSpeed = (): Roads =>
        factor === 1 && maxPickupMinutes === settings.maxPickupMinutes
          ? plain
          : buildRoads(slowed(period, factor), stepMinutes, { ...settings, maxPickupMinutes }, scenario.streets);
      let av: Roads | undefined;
      return {
        hv: withStages(plain, stages?.hv, stepMinutes),
        av: () => (av ??= withStages(atAvSpeed(), stages?.av, stepMinutes)),
      };
    });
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

  /** The driver's pay for a fare. Where pay follows km and minutes it needs the ride, and is a share of the fare without. */
  payFor(fare: number, ride?: RideLength): number {
    const { settings } = this;
    const pay = ride && paysByLength(settings) ? payByLength(settings, ride) : fare * settings.payShare;
    return Math.round(pay * 1e4) / 1e4;
  }

  /** The same for the usual ride between two zones. */
  payBetween(step: number, origin: number, destination: number, fare: number): number {
    return this.payFor(fare, paysByLength(this.settings) ? this.#usualRide(step, origin, destination) : undefined);
  }

  #usualRide(step: number, origin: number, destination: number): RideLength {
    const period = this.scenario.travel[periodAt(this.scenario.travel, this.minuteAt(step))];
    const { minutes, distanceKm } = period.ride ?? period;
    return { km: distanceKm[origin][destination], minutes: minutes[origin][destination] };
  }

  /** Repeatable random numbers for one purpose in one step: a function from an entity, such as a vehicle's id, to a number. */
  random(step: number, purpose: string): Random {
    return Object.assign(keyedRandom(this.settings.seed, step, purpose), NOT_A_NUMBER);
  }
}

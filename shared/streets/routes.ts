import { perObject, RecentCache } from '../collections.ts';
import type { Driving, Route } from '../domain/driving.ts';
import { drivingIn } from '../domain/roads.ts';
import { minuteOfDay, periodAt } from '../scenario/clock.ts';
import type { Point } from '../scenario/point.ts';
import type { Scenario } from '../scenario/schema.ts';

/** Finds again the way of a drive that began in some step, for showing it. Nothing in a scenario without streets. */
export const routesOf = perObject(({ streets, travel, clock }: Scenario) => {
  const drivings = new RecentCache<number, Driving>(3);
  return (step: number, from: Point, to: Point): Route | undefined => {
    if (!streets) return undefined;
    const period = periodAt(travel, minuteOfDay(clock.start) + step * clock.stepMinutes + 1e-9);
    return drivings.get(period, () => drivingIn(travel[period], streets) as Driving).route?.(from, to);
  };
});

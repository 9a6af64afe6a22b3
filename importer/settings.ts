import { sum } from '../shared/collections.ts';
import { DEFAULT_SETTINGS, type Settings } from '../shared/scenario/settings.ts';
import { chooseFleet, UTILISATION } from './fleet.ts';
import type { TypicalDay } from './learn/typical-day.ts';
import type { Note } from './note.ts';
import { hoursOf, type ReplayedTrip, type Window } from './window.ts';

/** Driving a kilometre costs this share of what a passenger pays for one. */
const COST_SHARE = 0.05;
/** The paper's scale, 1 SGD, is what its drivers earn in this time. */
const CHOICE_MINUTES = 4;

export type ChosenSettings = Pick<
  Settings,
  'fleet' | 'costPerKm' | 'driverRatePerMinute' | 'waitCostPerMinute' | 'driverChoiceScale' | 'maxPickupMinutes'
> &
  Partial<Pick<Settings, 'payShare'>>;

export interface Choice {
  readonly settings: ChosenSettings;
  /** How each setting was arrived at. */
  readonly reasons: { readonly [Key in keyof ChosenSettings]: string };
}

/** A fleet that suits the replayed trips, and rates that suit the history's fares in any currency. */
export function chooseSettings(
  typical: TypicalDay,
  trips: readonly ReplayedTrip[],
  window: Window,
  givenFleet: number | undefined,
  note: Note,
): Choice {
  const fleet = chooseFleet(trips, typical.minutes.byPeriod[0], window.minutes);
  if (fleet.isTooThin) {
    note(
      'Demand is thin for so wide an area, so some requests will find no vehicle near. A larger --fleet serves more.',
    );
  }
  const [fares, minutes, km] = (['fare', 'minutes', 'distanceKm'] as const).map((measure) =>
    expectedTotal(typical, measure, window),
  );
  const costPerKm = (COST_SHARE * fares) / km;
  const paid = trips.filter((trip) => trip.pay > 0);
  const payShare = tidy(Math.min(1, sum(paid.map((trip) => trip.pay)) / sum(paid.map((trip) => trip.fare))));
  const rate =
    (Math.max(COST_SHARE, (payShare || DEFAULT_SETTINGS.payShare) - COST_SHARE) * UTILISATION * fares) / minutes;
  const utilisation = `${UTILISATION * 100}% of the time with a passenger`;
  const inReach = 'to keep a vehicle in reach of thin demand';
  const fleetRule = { steady: `for ${utilisation}`, peak: 'for the most trips and pickups at once', thin: inReach };
  return {
    settings: {
      fleet: givenFleet ?? fleet.vehicles,
      costPerKm: tidy(costPerKm),
      driverRatePerMinute: tidy(rate),
      waitCostPerMinute: tidy(rate),
      driverChoiceScale: tidy(CHOICE_MINUTES * rate),
      maxPickupMinutes: fleet.maxPickupMinutes,
      ...(payShare > 0 && { payShare }),
    },
    reasons: {
      fleet: `${givenFleet === undefined ? fleetRule[fleet.rule] : 'as given'}; on average ${fleet.occupied.toFixed(fleet.occupied < 10 ? 1 : 0)} trips are under way`,
      costPerKm: `${COST_SHARE * 100}% of the fare per km, ${(fares / km).toFixed(2)}`,
      driverRatePerMinute: `pay less driving cost, at a fare per minute of ${(fares / minutes).toFixed(2)} and ${utilisation}`,
      waitCostPerMinute: "a passenger's time is worth a driver's",
      driverChoiceScale: `what a driver earns in ${CHOICE_MINUTES} minutes`,
      maxPickupMinutes: fleet.maxPickupMinutes > DEFAULT_SETTINGS.maxPickupMinutes ? inReach : 'the default',
      ...(payShare > 0 && { payShare: 'recorded pay over fares, in the replayed trips' }),
    },
  };
}

/** The measure summed over the mean demand in the window's hours. */
function expectedTotal(typical: TypicalDay, measure: 'fare' | 'minutes' | 'distanceKm', window: Window): number {
  return sum(
    hoursOf(window.startMinute, window.minutes).flatMap((hour) => {
      const period = typical.periods.ofHour[hour];
      const values = typical[measure].byPeriod[period];
      return typical.requestsPerHour[period].map((row, from) => sum(row.map((rate, to) => rate * values[from][to])));
    }),
  );
}

/** Two figures, since a rule of thumb has no more. */
function tidy(value: number): number {
  return Number.isFinite(value) ? Number(value.toPrecision(2)) : 0;
}

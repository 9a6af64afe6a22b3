import { sum, times } from '../../shared/collections.ts';
import { rosterSize, shiftsAt } from '../../shared/domain/roster.ts';
import { minuteOfDay, timeOfDay } from '../../shared/scenario/clock.ts';
import type { RecordedRequest, Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { AllHumanRun } from './all-human-run.ts';
import { meanOf } from './scores.ts';
import { type Gap, gapsOf, recordedTrips, type ServedTrip } from './served-trips.ts';

/** The records, or the twin, after the warm-up. */
export interface Side {
  readonly trips: readonly ServedTrip[];
  readonly gaps: readonly Gap[];
  /** The vehicles on shift in each step from the first, if they are known. */
  readonly onShift?: readonly number[];
  /** The share of the time on shift with a passenger, and that of all km without one. */
  readonly occupiedShare: number | null;
  readonly emptyShare: number | null;
  /** Of the requests. */
  readonly cancelledShare: number | null;
}

export interface Sides {
  readonly records: Side;
  readonly twin: Side;
}

/** Puts the records and the twin in one form, so that every score treats them alike. */
export function sidesOf(scenario: Scenario, settings: Settings, run: AllHumanRun): Sides {
  const { roster, clock } = scenario;
  const [first, end] = [settings.warmupSteps, settings.steps].map((step) => step * clock.stepMinutes - 1e-9);
  const isMeasured = ({ requestMinute }: Pick<ServedTrip, 'requestMinute'>): boolean =>
    requestMinute >= first && requestMinute < end;
  const sideOf = (
    all: readonly ServedTrip[],
    onShift?: readonly number[],
  ): Omit<Side, 'emptyShare' | 'cancelledShare'> => {
    const aboard = all.map((trip) =>
      Math.max(0, Math.min(end, trip.dropoffMinute) - Math.max(first, trip.pickupMinute)),
    );
    const worked = sum(onShift?.slice(settings.warmupSteps) ?? []) * clock.stepMinutes;
    const trips = all.filter(isMeasured);
    const occupiedShare = worked > 0 && sum(aboard) > 0 ? sum(aboard) / worked : null;
    return { trips, gaps: gapsOf(trips), onShift, occupiedShare };
  };
  const rostered =
    roster?.source === 'recorded'
      ? times(settings.steps, (step) => times(rosterSize(roster), shiftsAt(roster, clock, step)).filter(Boolean).length)
      : undefined;
  const records = sideOf(recordedTrips(scenario), rostered);
  const asked = scenario.demand.recorded?.filter(({ atMinute }) => isMeasured({ requestMinute: atMinute })) ?? [];
  const { emptyKm, totalKm, cancelled, requests } = run.measures;
  return {
    records: {
      ...records,
      emptyShare: recordedEmptyShare(records),
      cancelledShare: recordedCancelledShare(asked),
    },
    twin: {
      ...sideOf(run.trips, run.onShift),
      emptyShare: totalKm > 0 ? emptyKm / totalKm : null,
      cancelledShare: cancelled / requests || 0,
    },
  };
}

/** Records with no cancelled request have left them out, as every fleet has some. */
function recordedCancelledShare(requests: readonly RecordedRequest[]): number | null {
  return requests.filter(({ actual }) => actual?.cancelled).length / requests.length || null;
}

/** What a vehicle drove before the first trip of a shift was not driven at work, so only trips after a gap count. */
function recordedEmptyShare({ trips, gaps }: Pick<Side, 'trips' | 'gaps'>): number | null {
  const known = (gaps.length > 0 ? gaps.map((gap) => gap.next) : trips).filter((trip) => trip.emptyKm !== undefined);
  const [empty, loaded] = (['emptyKm', 'rideKm'] as const).map((key) => sum(known.map((trip) => trip[key] ?? 0)));
  return empty + loaded > 0 ? empty / (empty + loaded) : null;
}

/** One side's figures for an hour or a zone. Null where that side cannot tell. */
export interface Figures {
  readonly trips: number;
  readonly onShift: number | null;
  readonly gapMinutes: number | null;
  readonly hopKm: number | null;
  readonly waitMinutes: number | null;
}

export interface Hour {
  /** As `HH:MM`. */
  readonly from: string;
  readonly records: Figures;
  readonly twin: Figures;
}

/** By the hours of the clock. A trip counts where it is requested, and a gap where it begins. */
export function hoursOf({ clock }: Scenario, settings: Settings, sides: Sides): Hour[] {
  const start = minuteOfDay(clock.start);
  const hourAt = (minute: number): number => Math.floor((start + minute) / 60 + 1e-9);
  const [first, last] = [settings.warmupSteps, settings.steps - 1].map((step) => hourAt(step * clock.stepMinutes));
  return times(last - first + 1, (index) => {
    const isInside = (minute: number): boolean => hourAt(minute) === first + index;
    const [records, twin] = [sides.records, sides.twin].map(({ trips, gaps, onShift = [] }): Figures => {
      const ownTrips = trips.filter((trip) => isInside(trip.requestMinute));
      const ownGaps = gaps.filter((gap) => isInside(gap.last.dropoffMinute));
      return {
        trips: ownTrips.length,
        onShift: meanOf(
          onShift.filter((_, step) => step >= settings.warmupSteps && isInside(step * clock.stepMinutes)),
        ),
        gapMinutes: meanOf(ownGaps.map((gap) => gap.minutes)),
        hopKm: meanOf(hopsOf(ownGaps)),
        waitMinutes: meanOf(waitsOf(ownTrips)),
      };
    });
    return { from: timeOfDay(60 * (first + index)), records, twin };
  });
}

export function hopsOf(gaps: readonly Gap[]): number[] {
  return gaps.flatMap((gap) => gap.hopKm ?? []);
}

export function waitsOf(trips: readonly ServedTrip[]): number[] {
  return trips.flatMap((trip) => trip.waitMinutes ?? []);
}

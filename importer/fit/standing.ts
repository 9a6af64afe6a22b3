// What vehicles' consecutive trips show of the time between them: whether drivers stand, and when they get their next ride.
import { quantile, roundTo } from '../../shared/collections.ts';
import { destinationOf } from '../../shared/domain/space.ts';
import { kmBetween } from '../../shared/scenario/point.ts';
import { type DriveMinutes, type DrivenTrip, sentMinuteOf } from './vehicle-trips.ts';

type Pair = readonly [DrivenTrip, DrivenTrip];

export interface Behaviour {
  readonly cruiseShare: number;
  /** Where the trips that show it lie. Nothing if it is assumed. */
  readonly cruisingFrom?: 'outside' | 'inside';
  readonly nextRideMinutes: number;
  readonly isNextRideRecorded: boolean;
}

interface Evidence {
  /** Those outside the window, and all that the shifts come from. */
  readonly otherPairs: readonly Pair[];
  readonly ownPairs: readonly Pair[];
  readonly hasOwnPoints: boolean;
  readonly isApp: boolean;
  readonly driveMinutes: DriveMinutes;
}

/** An app finds its drivers wherever they stand, but a taxi must go to where it is hailed. */
const ASSUMED_CRUISE_SHARE = { app: 0.5, street: 1 };
/** An app queues a driver's next ride. A cruising taxi has no queue, but is often hailed just as its passenger gets out. */
const ASSUMED_NEXT_RIDE_MINUTES = { app: 2, street: 1.5 };

/** The window's own trips are used only if there are too few others. */
export function behaviourOf({ otherPairs, ownPairs, hasOwnPoints, isApp, driveMinutes }: Evidence): Behaviour {
  const hailing = isApp ? 'app' : 'street';
  const outside = hasOwnPoints ? cruiseShareOf(otherPairs, driveMinutes) : undefined;
  const inside = hasOwnPoints && outside === undefined ? cruiseShareOf(ownPairs, driveMinutes) : undefined;
  const cruiseShare = outside ?? inside ?? ASSUMED_CRUISE_SHARE[hailing];
  const recorded = isApp ? (nextRideMinutesOf(otherPairs) ?? nextRideMinutesOf(ownPairs)) : undefined;
  return {
    cruiseShare,
    cruisingFrom: outside !== undefined ? 'outside' : inside !== undefined ? 'inside' : undefined,
    nextRideMinutes: recorded ?? (isApp || cruiseShare > 0 ? ASSUMED_NEXT_RIDE_MINUTES[hailing] : 0),
    isNextRideRecorded: recorded !== undefined,
  };
}

/** So many of the pairs are looked at, evenly spread. Fewer than the least say nothing. */
const PAIRS = { most: 1500, least: 30 };
/** At the first score every driver is taken to cruise, and at the second none. */
const SCORES = { cruising: 0.4, standing: 0.7 };

/**
 * The share of drivers who cruise. Where they stand, a ride goes to the free vehicle that dropped someone off nearest to
 * it, and where they cruise, the last drop-off says little. The score is how often it went to that vehicle, beyond chance.
 */
function cruiseShareOf(pairs: readonly Pair[], driveMinutes: DriveMinutes): number | undefined {
  const waits = pairs.flatMap(([last, next]) => {
    const [at, passenger] = [last.trip.destinationPoint, next.trip.originPoint];
    if (!at || !passenger) return [];
    const sentMinute = sentMinuteOf(next, destinationOf(last.trip), driveMinutes);
    return { at, passenger, freeMinute: last.dropoffMinute, sentMinute };
  });
  let [tried, nearest, byChance] = [0, 0, 0];
  for (let index = 0; index < waits.length; index += Math.ceil(waits.length / PAIRS.most)) {
    const { at, passenger, sentMinute } = waits[index];
    const ownKm = kmBetween(at, passenger);
    let [rivals, isNearest] = [0, true];
    for (const other of waits) {
      if (other.freeMinute > sentMinute || other.sentMinute <= sentMinute) continue;
      rivals++;
      isNearest &&= kmBetween(other.at, passenger) >= ownKm;
    }
    if (rivals === 0) continue;
    tried++;
    nearest += Number(isNearest);
    byChance += 1 / (rivals + 1);
  }
  if (tried < PAIRS.least) return undefined;
  const score = (nearest - byChance) / (tried - byChance);
  return roundTo(Math.min(1, Math.max(0, (SCORES.standing - score) / (SCORES.standing - SCORES.cruising))), 1);
}

/** Rounded times make a few rides seem to overlap. */
const LEAST_QUEUED_SHARE = 0.01;
const LONGEST_NEXT_RIDE_MINUTES = 5;

/** How long before a drop-off drivers accepted their next rides. It needs the times of those acceptances. */
function nextRideMinutesOf(pairs: readonly Pair[]): number | undefined {
  const leads = pairs.flatMap(([last, { trip }]) =>
    trip.waitMinutes === undefined || trip.isBooked
      ? []
      : last.dropoffMinute - trip.atMinute - (trip.acceptMinutes ?? 0),
  );
  if (leads.length < PAIRS.least) return undefined;
  const queued = leads.filter((lead) => lead > 0);
  if (queued.length < LEAST_QUEUED_SHARE * leads.length) return 0;
  return roundTo(Math.min(LONGEST_NEXT_RIDE_MINUTES, quantile(queued, 0.9)), 1);
}

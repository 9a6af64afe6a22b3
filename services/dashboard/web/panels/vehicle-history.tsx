import type { JSX } from 'preact';
import { fixed } from '../../../../shared/look/numbers.ts';
import type { MoveRow, TripRow } from '../../../../shared/store/tables.ts';
import type { VehicleDetails } from '../../api.ts';
import { Entry, RequestLink, ZoneLink } from './links.tsx';
import { freeStepOf, isQueued, money, stepOf } from './trip-words.ts';

/** A vehicle's history is shown this many drives to either side of the step on screen. */
const DRIVES_AROUND = 100;

/** It is under way from step `start` up to `end`, which is left out. */
interface Line {
  readonly start: number;
  readonly end: number;
  readonly text: JSX.Element;
}

export function VehicleHistory({ step, details }: { step: number; details: VehicleDetails }): JSX.Element {
  const { vehicle, trips, moves } = details;
  const served = trips.filter(({ outcome }) => outcome === 'served');
  const cancelled = new Map(trips.filter(({ reason }) => reason === 'cancelled').map((trip) => [trip.request, trip]));
  const lines = [
    ...served.map(rideLine),
    ...moves.map((move) => moveLine(move, cancelled.get(move.cancelled_request ?? -1))),
  ].sort((first, second) => first.start - second.start);
  const now = lines.findLastIndex(({ start }) => start <= step);
  const current = lines.findLast(({ start, end }) => start <= step && step < end);
  const fares = served.reduce((total, { fare }) => total + fare, 0);
  const inVain = cancelled.size > 0 ? `cancelled ${cancelled.size}, ` : '';
  return (
    <section>
      <h2>{`${(trips[0] ?? moves[0])?.fleet?.toUpperCase() ?? 'Vehicle'} ${vehicle}`}</h2>
      <p class="hint">
        {lines.length === 0
          ? 'It has made no drive in this run.'
          : `In the whole run: trips ${served.length}, ${inVain}empty moves ${moves.length - cancelled.size}, fares ${money(fares)}.`}
      </p>
      <ol class="history">
        {lines.slice(Math.max(0, now - DRIVES_AROUND), now + DRIVES_AROUND).map((line) => (
          <Entry key={`${line.start} ${line.end}`} step={line.start} current={line === current}>
            {line.text}
          </Entry>
        ))}
      </ol>
    </section>
  );
}

/** A queued ride starts when the drive before it ends. */
function startOf(trip: TripRow): number {
  return isQueued(trip) ? stepOf(trip.departed_minute ?? 0) : (trip.matched_step ?? 0);
}

function rideLine(trip: TripRow): Line {
  const { request, origin, destination, ride_km, fare, bonus, booked_ahead } = trip;
  const facts = [
    `${fixed(ride_km ?? 0, 1)} km`,
    money(fare),
    bonus && `bonus ${money(bonus)}`,
    booked_ahead && 'booked ahead',
    isQueued(trip) && 'taken during the drive before',
  ];
  return {
    start: startOf(trip),
    end: freeStepOf(trip),
    text: (
      <>
        <RequestLink request={request} /> from <ZoneLink id={origin} /> to <ZoneLink id={destination} />
        <small>{facts.filter(Boolean).join(' · ')}</small>
      </>
    ),
  };
}

function moveLine({ step, arrival_step, origin, destination, km, bonus }: MoveRow, cancelled?: TripRow): Line {
  const facts = [`${fixed(km, 1)} km`, bonus && `bonus ${money(bonus)}`, cancelled && 'no fare'];
  return {
    start: cancelled ? startOf(cancelled) : step,
    end: arrival_step,
    text: (
      <>
        {cancelled ? (
          <>
            <RequestLink request={cancelled.request} /> in <ZoneLink id={cancelled.origin} /> was cancelled
          </>
        ) : (
          <>
            Moved empty from <ZoneLink id={origin} /> to <ZoneLink id={destination} />
          </>
        )}
        <small>{facts.filter(Boolean).join(' · ')}</small>
      </>
    ),
  };
}

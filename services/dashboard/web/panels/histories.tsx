import type { JSX } from 'preact';
import { fixed } from '../../../../shared/look/numbers.ts';
import type { TripRow } from '../../../../shared/store/tables.ts';
import type { VehicleDetails } from '../../api.ts';
import { selectedSide } from '../state/details.ts';
import { Entry, RequestLink, VehicleLink, ZoneLink } from './links.tsx';

const REASONS = {
  'no-vehicle-near': 'no vehicle near',
  'declined-by-drivers': 'declined by drivers',
  'declined-by-controller': 'declined by the controller',
  'price-too-high': 'turned down the price',
  'wait-too-long': 'turned down the wait',
  'only-avs-near': 'refuses AVs, and no driver was near',
  cancelled: 'cancelled before the vehicle came',
};
/** A vehicle's history is shown this many drives to either side of the step on screen. */
const DRIVES_AROUND = 100;

export function money(amount: number): string {
  return `${fixed(amount, 2)} ${selectedSide.value.info.value?.currency}`;
}

export function reasonFor({ reason, outcome }: TripRow): string {
  return reason ? REASONS[reason] : outcome;
}

export function VehicleHistory({ step, details }: { step: number; details: VehicleDetails }): JSX.Element {
  const { vehicle, trips, moves } = details;
  const drives = [
    ...trips.map((trip) => ({ ...trip, start: trip.matched_step ?? 0, end: trip.dropoff_step ?? 0 })),
    ...moves.map((move) => ({ ...move, start: move.step, end: move.arrival_step })),
  ].sort((first, second) => first.start - second.start);
  const now = drives.findLastIndex(({ start }) => start <= step);
  const fleet = drives[0]?.fleet;
  const fares = trips.reduce((total, { fare }) => total + fare, 0);
  return (
    <section>
      <h2>{`${fleet?.toUpperCase() ?? 'Vehicle'} ${vehicle}`}</h2>
      <p class="hint">
        {drives.length === 0
          ? 'It has made no drive in this run.'
          : `In the whole run: trips ${trips.length}, empty moves ${moves.length}, fares ${money(fares)}.`}
      </p>
      <ol class="history">
        {drives.slice(Math.max(0, now - DRIVES_AROUND), now + DRIVES_AROUND).map((drive) => (
          <Entry key={drive.start} step={drive.start} current={drive.start <= step && step < drive.end}>
            {'request' in drive ? <RequestLink request={drive.request} /> : 'Moved empty'}
            {' from '}
            <ZoneLink id={drive.origin} /> to <ZoneLink id={drive.destination} />
            <small>
              {'request' in drive
                ? `${fixed(drive.ride_km ?? 0, 1)} km · ${money(drive.fare)}`
                : `${fixed(drive.km, 1)} km`}
              {drive.bonus ? ` · bonus ${money(drive.bonus)}` : ''}
            </small>
          </Entry>
        ))}
      </ol>
    </section>
  );
}

export function RequestHistory({ trip }: { trip: TripRow }): JSX.Element {
  const { vehicle, matched_step, pickup_step, dropoff_step } = trip;
  const waited = `${fixed(trip.wait_minutes, 1)} min`;
  return (
    <section>
      <h2>Request {trip.request}</h2>
      <p class="hint">
        Fare {money(trip.fare)}, of which a driver gets {money(trip.pay)}.
        {trip.price_multiplier ? ` That is ${fixed(trip.price_multiplier, 2)} times the usual fare.` : ''}
        {trip.willing_to_pay ? ` The passenger would pay up to ${money(trip.willing_to_pay)}.` : ''}
        {trip.bonus
          ? ` A bonus of ${money(trip.bonus)} was ${trip.fleet === 'hv' ? 'paid' : 'offered, and not earned'}.`
          : ''}
      </p>
      <ol class="history">
        <Entry step={trip.requested_step}>
          Requested from <ZoneLink id={trip.origin} /> to <ZoneLink id={trip.destination} />
        </Entry>
        {vehicle !== null && matched_step !== null && (
          <Entry step={matched_step}>
            Matched to <VehicleLink fleet={trip.fleet} vehicle={vehicle} />, {fixed(trip.pickup_km ?? 0, 1)} km away
          </Entry>
        )}
        {pickup_step !== null && <Entry step={pickup_step}>Pickup, after {waited}</Entry>}
        {dropoff_step !== null && <Entry step={dropoff_step}>Drop-off, after {fixed(trip.ride_km ?? 0, 1)} km</Entry>}
      </ol>
      {trip.outcome !== 'served' && (
        <p>
          {trip.outcome === 'left' ? 'Left unserved' : 'Still waiting'} after {waited}: {reasonFor(trip)}.
        </p>
      )}
    </section>
  );
}

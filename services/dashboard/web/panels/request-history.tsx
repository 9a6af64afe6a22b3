import type { JSX, RenderableProps } from 'preact';
import { fixed } from '../../../../shared/look/numbers.ts';
import { waitAside } from '../../../../shared/look/unchecked-waits.ts';
import type { TripRow } from '../../../../shared/store/tables.ts';
import { timeAt } from '../format.ts';
import { selectedSide } from '../state/details.ts';
import { Entry, VehicleLink, ZoneLink } from './links.tsx';
import { isQueued, money, reasonFor, stepOf } from './trip-words.ts';

const minutes = (amount: number): string => `${fixed(amount, 1)} min`;

export function RequestHistory({ trip }: { trip: TripRow }): JSX.Element {
  const { vehicle, matched_step, pickup_step, dropoff_step, accepted_minute } = trip;
  const { info, city } = selectedSide.value;
  const waited = minutes(trip.wait_minutes) + waitAside(info.value?.waitsAreChecked ?? true);
  const bookedFor =
    trip.booked_ahead && city.value && timeAt(city.value, (trip.wanted_minute ?? 0) / city.value.clock.stepMinutes);
  return (
    <section>
      <h2>Request {trip.request}</h2>
      <p class="hint">{termsOf(trip)}</p>
      <ol class="history">
        <Entry step={trip.requested_step}>
          {bookedFor ? `Booked for ${bookedFor}, and on offer` : 'Requested'} from <ZoneLink id={trip.origin} /> to{' '}
          <ZoneLink id={trip.destination} />
        </Entry>
        {vehicle !== null && matched_step !== null && (
          <Entry step={accepted_minute ? stepOf(accepted_minute) : matched_step}>
            Matched to <VehicleLink fleet={trip.fleet} vehicle={vehicle} />
            {trip.pickup_km !== null && `, ${fixed(trip.pickup_km, 1)} km away`}
            {isQueued(trip) && <small>The vehicle was still ending another drive.</small>}
          </Entry>
        )}
        <Approach trip={trip} />
        {pickup_step !== null && (
          <Entry step={pickup_step}>
            Pickup, after {waited}
            {bookedFor ? <small>The wait counts from the booked time.</small> : null}
          </Entry>
        )}
        {dropoff_step !== null && <Entry step={dropoff_step}>Drop-off, after {fixed(trip.ride_km ?? 0, 1)} km</Entry>}
        <Moment minute={trip.cancelled_minute}>Cancelled before the vehicle came, after {waited}</Moment>
      </ol>
      {trip.outcome !== 'served' && trip.reason !== 'cancelled' && (
        <p>
          {trip.outcome === 'left' ? 'Left unserved' : 'Still waiting'} after {waited}: {reasonFor(trip)}.
        </p>
      )}
    </section>
  );
}

function termsOf({ fare, pay, price_multiplier, willing_to_pay, bonus, outcome, fleet, reason }: TripRow): string {
  const isEarned = outcome === 'served' && fleet === 'hv';
  return [
    `Fare ${money(fare)}, and a driver's pay ${money(pay)}.`,
    price_multiplier && `The fare is ${fixed(price_multiplier, 2)} times the usual.`,
    willing_to_pay && `The passenger would pay up to ${money(willing_to_pay)}.`,
    bonus && `A bonus of ${money(bonus)} was ${isEarned ? 'paid' : 'offered, and not earned'}.`,
    reason === 'cancelled' && 'Nothing was paid.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** The stages between the match and the pickup, where rides have them. Otherwise an AV's next ride has just its departure. */
function Approach({ trip }: { trip: TripRow }): JSX.Element {
  const [departed, arrived] = [trip.departed_minute ?? 0, trip.arrived_minute ?? 0];
  const setsOffLater = isQueued(trip) && departed < (trip.cancelled_minute ?? Infinity);
  const hasStages = selectedSide.value.info.value?.hasStages;
  return (
    <>
      {setsOffLater && <Moment minute={departed}>The vehicle set off</Moment>}
      <Moment minute={hasStages ? trip.arrived_minute : null}>
        The vehicle arrived
        <small>
          It drove for {minutes(arrived - departed)}, and stood at the kerb for{' '}
          {minutes((trip.pickup_minute ?? 0) - arrived)}.
        </small>
      </Moment>
    </>
  );
}

/** Nothing for a stage that the request did not reach. */
function Moment({ minute, children }: RenderableProps<{ minute?: number | null }>): JSX.Element | null {
  return typeof minute === 'number' ? <Entry step={stepOf(minute)}>{children}</Entry> : null;
}

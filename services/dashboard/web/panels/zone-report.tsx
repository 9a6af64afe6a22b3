import type { JSX } from 'preact';
import { fixed } from '../../../../shared/look/numbers.ts';
import type { ZoneRow } from '../../../../shared/store/tables.ts';
import type { Frame, ZoneDetails } from '../../api.ts';
import { depotsInWords } from '../map/depots.ts';
import { selectedSide } from '../state/details.ts';
import { Entry, nameOfZone, RequestLink, VehicleLink, ZoneLink } from './links.tsx';
import { money, reasonFor } from './trip-words.ts';

type Count = Exclude<keyof ZoneRow, 'step' | 'zone' | 'mean_wait_minutes' | 'price_multiplier'>;

const COUNTS: Record<string, Partial<Record<Count, string>>> = {
  Demand: {
    requests: 'Requests',
    served_by_avs: 'Served by AVs',
    served_by_hvs: 'Served by drivers',
    declined_by_drivers: 'Declined by drivers',
    declined_by_controller: 'Declined by controller',
    no_vehicle_near: 'No vehicle near',
    turned_down: 'Turned down by passengers',
    cancelled: 'Matched, and later cancelled',
  },
  Supply: {
    idle_avs: 'Idle AVs',
    idle_hvs: 'Idle drivers',
    avs_sent_here: 'AVs that the controller sent here',
    hvs_moving_here: 'Drivers who set off for here',
  },
};
const MOST_ENTRIES = 15;

export function ZoneReport({ frame, id, details }: { frame: Frame; id: string; details: ZoneDetails }): JSX.Element {
  const zone = frame.zones.find((each) => each.zone === id);
  const { recent, requests, movesHere, costs } = details;
  const depots = zone && depotsInWords(frame, frame.zones.indexOf(zone));
  const isListed = (count: Count): boolean =>
    count !== 'cancelled' || selectedSide.value.info.value?.hasStages === true;
  const sentHere = movesHere.filter(
    ({ fleet, cancelled_request }) => fleet === 'av' && typeof cancelled_request !== 'number',
  );
  const paidMoves = movesHere.filter(({ bonus }) => bonus);
  const overRecent = (count: Count): string => {
    const total = recent.reduce((sum, row) => sum + (row[count] ?? 0), 0);
    return count.startsWith('idle') ? `mean ${fixed(total / recent.length, 1)}` : fixed(total);
  };
  const requestList = (trips: ZoneDetails['requests']): JSX.Element[] =>
    trips.map((trip) => (
      <Entry key={trip.request} step={trip.requested_step}>
        <RequestLink request={trip.request} /> to {nameOfZone(trip.destination)}
        <small>
          {money(trip.fare)} ·{' '}
          {trip.outcome === 'served' ? `served by ${trip.fleet === 'av' ? 'an AV' : 'a driver'}` : reasonFor(trip)}
          {trip.bonus ? ` · bonus ${money(trip.bonus)}${trip.outcome === 'served' ? '' : ' offered'}` : ''}
        </small>
        {costs[trip.request] && <small>{weighed(trip.pay + (trip.bonus ?? 0), costs[trip.request])}</small>}
      </Entry>
    ));
  const moveList = (moves: ZoneDetails['movesHere'], showsBonus = false): JSX.Element[] =>
    moves.map((move) => (
      <Entry key={`${move.step} ${move.vehicle}`} step={move.step}>
        <VehicleLink fleet={move.fleet} vehicle={move.vehicle} /> from <ZoneLink id={move.origin} />
        {showsBonus && <small>bonus {money(move.bonus ?? 0)}</small>}
      </Entry>
    ));
  return (
    <section>
      <h2 aria-live="polite">{nameOfZone(id)}</h2>
      {zone && (
        <p class="hint">
          {balanceOf(zone.imbalance)}. Worth {money(zone.zone_value)} to a driver.
          {(zone.price_multiplier ?? 1) !== 1 && ` Fares are ${fixed(zone.price_multiplier, 2)} times the usual.`}
          {depots && ` Charging here: ${depots}.`}
        </p>
      )}
      <table class="counts">
        {Object.entries(COUNTS).map(([group, labels]) => (
          <tbody key={group}>
            <tr class="group">
              <th scope="rowgroup">{group}</th>
              <td>This step</td>
              <td>Last {recent.length}</td>
            </tr>
            {(Object.keys(labels) as Count[]).filter(isListed).map((count) => (
              <tr key={count}>
                <th scope="row">{labels[count]}</th>
                <td class="strong">{fixed(zone?.[count] ?? 0)}</td>
                <td>{overRecent(count)}</td>
              </tr>
            ))}
          </tbody>
        ))}
      </table>
      <Recent
        title="Trips that drivers declined"
        entries={requestList(requests.filter(({ reason }) => reason === 'declined-by-drivers'))}
      />
      <Recent title="Sent here by the controller" entries={moveList(sentHere)} />
      {paidMoves.length > 0 && <Recent title="Drivers who came for a bonus" entries={moveList(paidMoves, true)} />}
      <Recent title="Latest requests" entries={requestList(requests)} />
    </section>
  );
}

function balanceOf(imbalance: number): string {
  if (imbalance === 0) return 'No vehicle to spare';
  return `${fixed(Math.abs(imbalance))} ${imbalance > 0 ? 'requests beyond the idle vehicles' : 'vehicles to spare'}`;
}

function weighed(pay: number, { time, driving, place }: ZoneDetails['costs'][number]): string {
  const left = pay - time - driving - place;
  const [paid, timeCost, drivingCost, placeCost] = [pay, time, driving, Math.abs(place)].map((amount) =>
    fixed(amount, 2),
  );
  const ending =
    place > 0 ? `and ${placeCost} for ending in a worse place` : `less ${placeCost} for ending in a better place`;
  const verdict =
    left < 0 ? 'It would not pay even with no pickup.' : `That leaves ${fixed(left, 2)}, too little for the pickup.`;
  return `Pay ${paid} against about ${timeCost} of time, ${drivingCost} of driving, ${ending}. ${verdict}`;
}

function Recent({ title, entries }: { title: string; entries: JSX.Element[] }): JSX.Element {
  return (
    <>
      <h3 class="section">{title}</h3>
      {entries.length > 0 ? (
        <ol class="history">{entries.slice(0, MOST_ENTRIES)}</ol>
      ) : (
        <p class="hint">None lately.</p>
      )}
    </>
  );
}

/** Where to look first, while nothing is selected. */
export function ZoneRanking({ frame }: { frame: Frame }): JSX.Element {
  const ranks = (title: string, sign: number): JSX.Element => {
    const zones = frame.zones
      .filter(({ imbalance }) => sign * imbalance > 0)
      .sort((first, second) => sign * (second.imbalance - first.imbalance));
    return (
      <tbody>
        <tr class="group">
          <th scope="rowgroup">{title}</th>
          <td>{zones.length > 0 ? 'Vehicles' : 'None'}</td>
        </tr>
        {zones.slice(0, 6).map(({ zone, imbalance }) => (
          <tr key={zone}>
            <th scope="row">
              <ZoneLink id={zone} />
            </th>
            <td class="strong">{fixed(Math.abs(imbalance))}</td>
          </tr>
        ))}
      </tbody>
    );
  };
  return (
    <section>
      <p class="hint">Click a zone, or zoom in and click a moving vehicle.</p>
      <table class="counts">
        {ranks('Most requests beyond the idle vehicles', 1)}
        {ranks('Most vehicles to spare', -1)}
      </table>
    </section>
  );
}

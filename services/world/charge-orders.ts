// AVs go to depots on the controller's orders, and by themselves when they are low.
import { setOff } from '../../shared/domain/changes-of.ts';
import type { City } from '../../shared/domain/city.ts';
import { electricAvsOf, TRACE_KWH } from '../../shared/domain/energy.ts';
import type { Refusal, WorldEvent } from '../../shared/domain/events.ts';
import type { Itinerary } from '../../shared/domain/itinerary.ts';
import { rangeOf } from '../../shared/domain/range.ts';
import { AV, IDLE, placeOf, type WorldState } from '../../shared/domain/state.ts';
import type { ControlDecision } from '../../shared/protocol/decisions.ts';
import { chargeOf } from './batteries.ts';
import { cutMoves } from './cruising.ts';
import { isAtDepot, plugDiaryOf } from './depots.ts';
import { movesIn, visitsIn } from './drive-events.ts';
import { checkOrders, type Order } from './orders.ts';
import { StopPlanner } from './stop-planner.ts';

/**
 * Sends each free AV that is low to the depot where it will be full soonest. One that can reach none, which no order
 * brings about, is towed to the nearest.
 */
export function sendLowAvs(state: WorldState, city: City): WorldEvent[] {
  const low = electricAvsOf(state).filter(
    (vehicle) => state.vehicles.status[vehicle] === IDLE && isLow(state, city, vehicle),
  );
  if (low.length === 0) return [];
  const range = rangeOf(city);
  const diary = plugDiaryOf(state, city);
  const planner = new StopPlanner(state, city, AV);
  const itineraries = low.map((vehicle) => {
    const kwh = chargeOf(state, vehicle) as number;
    const drives = range.drivesFrom(placeOf(state, vehicle), state.step);
    const quickest = diary.quickest(drives, kwh);
    const drive = quickest ?? { ...drives.sort((a, b) => a.steps - b.steps)[0], km: 0 };
    diary.book(drive, range.capacityKwh - kwh + range.kwhFor(drive.km));
    const towed = quickest ? undefined : true;
    const task = { kind: 'charge', depot: drive.depot, untilKwh: range.capacityKwh, towed } as const;
    return setOff(state, vehicle, [planner.emptyMove(vehicle, task, range.depots[drive.depot], drive)]);
  });
  return sendToCharge(state, 'world', itineraries);
}

/** Checks the controller's orders to charge and to stop, once its other orders have `started`. */
export function checkCharges(
  state: WorldState,
  city: City,
  { by, charges = [], stopCharging = [] }: ControlDecision & { readonly by: string },
  started: readonly Itinerary[],
): { events: WorldEvent[]; refusals: Refusal[] } {
  const orders = charges.map(({ vehicle, ...task }): Order => ({ vehicle, tasks: [{ kind: 'charge', ...task }] }));
  const busy = new Set(started.map(({ vehicle }) => vehicle));
  const { itineraries, refusals } = checkOrders(state, city, AV, orders, busy);
  const leaving: number[] = [];
  for (const vehicle of new Set(stopCharging)) {
    if (!isAtDepot(state, vehicle)) refusals.push({ reason: 'not-at-depot', vehicle });
    else if (isLow(state, city, vehicle)) refusals.push({ reason: 'battery-too-low', vehicle });
    else leaving.push(vehicle);
  }
  const events = sendToCharge(state, by, itineraries);
  if (leaving.length > 0) events.push({ type: 'ChargingEnded', vehicles: leaving });
  return { events, refusals };
}

function isLow(state: WorldState, city: City, vehicle: number): boolean {
  return (chargeOf(state, vehicle) as number) < rangeOf(city).lowKwh(placeOf(state, vehicle)) - TRACE_KWH;
}

function sendToCharge(state: WorldState, by: string, itineraries: readonly Itinerary[]): WorldEvent[] {
  if (itineraries.length === 0) return [];
  return [
    ...cutMoves(state, itineraries),
    { type: 'AvsSentToCharge', by, moves: movesIn(itineraries), visits: visitsIn(itineraries) },
  ];
}

// AVs go to depots on the controller's orders, and by themselves when they are low.
import type { City } from '../../shared/domain/city.ts';
import { electricAvsOf, TRACE_KWH } from '../../shared/domain/energy.ts';
import type { EventOf, Refusal, WorldEvent } from '../../shared/domain/events.ts';
import { type DepotDrive, rangeOf } from '../../shared/domain/range.ts';
import { IDLE, type WorldState } from '../../shared/domain/state.ts';
import type { ControlDecision } from '../../shared/protocol/decisions.ts';
import { chargeOf, placeOf } from './batteries.ts';
import { cutMoves } from './cruising.ts';
import { isAtDepot, plugDiaryOf } from './depots.ts';
import { withNoise } from './drives.ts';

type Errand = DepotDrive & EventOf<'AvsSentToCharge'>['visits'][number] & { readonly vehicle: number };

/**
 * Sends each free AV that is low to the depot where it will be full soonest. One that can reach none, which no order
 * brings about, is towed to the nearest.
 */
export function sendLowAvs(state: WorldState, city: City): WorldEvent[] {
  if (!state.energy) return [];
  const range = rangeOf(city);
  const low = electricAvsOf(state).filter(
    (vehicle) => state.vehicles.status[vehicle] === IDLE && isLow(state, city, vehicle),
  );
  if (low.length === 0) return [];
  const diary = plugDiaryOf(state, city);
  const errands = low.map((vehicle): Errand => {
    const kwh = chargeOf(state, vehicle) as number;
    const drives = range.drivesFrom(placeOf(state, vehicle), state.step);
    const drive = diary.quickest(drives, kwh) ?? {
      ...drives.sort((a, b) => a.steps - b.steps)[0],
      km: 0,
      towed: true as const,
    };
    diary.book(drive, range.capacityKwh - kwh + range.kwhFor(drive.km));
    return { ...drive, vehicle, untilKwh: range.capacityKwh };
  });
  return setOff(state, city, 'world', errands);
}

/** Checks the controller's orders to charge and to stop, once its other orders are carried out. */
export function checkCharges(
  state: WorldState,
  city: City,
  { by, charges = [], stopCharging = [] }: ControlDecision & { readonly by: string },
  moved: readonly { readonly vehicle: number }[],
): { events: WorldEvent[]; refusals: Refusal[] } {
  const refusals: Refusal[] = [];
  if (charges.length + stopCharging.length === 0) return { events: [], refusals };
  const range = rangeOf(city);
  const used = new Set(moved.map(({ vehicle }) => vehicle));

  const errandFor = ({ vehicle, depot, untilKwh }: (typeof charges)[number]): Errand | Refusal['reason'] => {
    const kwh = chargeOf(state, vehicle);
    if (kwh === undefined) return 'not-electric';
    if (state.lineup?.retired.has(vehicle)) return 'vehicle-off-shift';
    if (state.vehicles.status[vehicle] !== IDLE || used.has(vehicle)) return 'vehicle-busy';
    const drive = range.drivesFrom(placeOf(state, vehicle), state.step).find((each) => each.depot === depot);
    if (!drive) return range.depots[depot] ? 'depot-closed' : 'unknown-depot';
    if (range.kwhFor(drive.km) > kwh) return 'battery-too-low';
    const wanted = Math.max(untilKwh ?? range.capacityKwh, range.lowKwh(range.depots[depot]));
    return { ...drive, vehicle, untilKwh: Math.min(range.capacityKwh, wanted) };
  };
  const errands: Errand[] = [];
  for (const order of charges) {
    const errand = errandFor(order);
    if (typeof errand === 'string') refusals.push({ reason: errand, vehicle: order.vehicle, depot: order.depot });
    else {
      errands.push(errand);
      used.add(errand.vehicle);
    }
  }

  const leaving: number[] = [];
  for (const vehicle of new Set(stopCharging)) {
    if (!isAtDepot(state, vehicle)) refusals.push({ reason: 'not-at-depot', vehicle });
    else if (isLow(state, city, vehicle)) refusals.push({ reason: 'battery-too-low', vehicle });
    else leaving.push(vehicle);
  }
  const events = setOff(state, city, by, errands);
  if (leaving.length > 0) events.push({ type: 'ChargingEnded', vehicles: leaving });
  return { events, refusals };
}

function isLow(state: WorldState, city: City, vehicle: number): boolean {
  return (chargeOf(state, vehicle) as number) < rangeOf(city).lowKwh(placeOf(state, vehicle)) - TRACE_KWH;
}

function setOff(state: WorldState, city: City, by: string, errands: readonly Errand[]): WorldEvent[] {
  if (errands.length === 0) return [];
  const random = city.random(state.step, 'move time');
  const moves = errands.map(({ vehicle, depot, steps: expectedSteps, km }) => {
    const { zone: to, point } = rangeOf(city).depots[depot];
    const steps = withNoise(city, expectedSteps, random, vehicle);
    return { vehicle, to, steps, expectedSteps, km, ...(point && { point }) };
  });
  const visits = errands.map(({ depot, untilKwh, towed }) => ({ depot, untilKwh, ...(towed && { towed }) }));
  return [...cutMoves(state, errands), { type: 'AvsSentToCharge', by, moves, visits }];
}

import { times, zeros } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import { energyOf, TRACE_KWH } from '../../shared/domain/energy.ts';
import type { EventOf, WorldEvent } from '../../shared/domain/events.ts';
import { PlugDiary } from '../../shared/domain/plug-diary.ts';
import { rangeOf } from '../../shared/domain/range.ts';
import { CHARGING, visitsOf, type WorldState } from '../../shared/domain/state.ts';

/** In order of the given steps of arrival. Of two that come together, the first to set off is first. */
function visitorsOf(state: WorldState, arrival: Int32Array): { vehicle: number; depot: number; wantedKwh: number }[] {
  return visitsOf(state)
    .sort((a, b) => Number(b.plugged) - Number(a.plugged) || arrival[a.vehicle] - arrival[b.vehicle])
    .map(({ vehicle, depot, untilKwh }) => ({
      vehicle,
      depot,
      wantedKwh: untilKwh - (energyOf(state).kwh.get(vehicle) as number),
    }));
}

export function isAtDepot({ vehicles, step }: WorldState, vehicle: number): boolean {
  return vehicles.status[vehicle] === CHARGING && vehicles.freeAtStep[vehicle] <= step;
}

/** Lets go the AVs that have their charge, have retired or whose depot has closed, and gives the plugs to the first of the rest. */
export function serveDepots(state: WorldState, city: City): WorldEvent[] {
  if (!state.energy) return [];
  const range = rangeOf(city);
  const free = range.depots.map(({ plugs }) => plugs);
  const leaving: number[] = [];
  const served: EventOf<'BatteriesCharged'> = { type: 'BatteriesCharged', vehicles: [], kwh: [], queued: [] };
  for (const { vehicle, depot, wantedKwh } of visitorsOf(state, state.vehicles.freeAtStep)) {
    if (!isAtDepot(state, vehicle)) continue;
    const isDone = wantedKwh <= TRACE_KWH || state.lineup?.retired.has(vehicle);
    if (isDone || range.depots[depot].plugs === 0) leaving.push(vehicle);
    else if (free[depot] === 0) served.queued.push(vehicle);
    else {
      free[depot]--;
      served.vehicles.push(vehicle);
      served.kwh.push(Math.min(wantedKwh, range.kwhPerStep(depot)));
    }
  }
  const events: WorldEvent[] = leaving.length > 0 ? [{ type: 'ChargingEnded', vehicles: leaving }] : [];
  return served.vehicles.length > 0 ? [...events, served] : events;
}

/** The plugs' bookings by the AVs that are at depots or on their way, by expected times only. */
export function plugDiaryOf(state: WorldState, city: City): PlugDiary {
  const range = rangeOf(city);
  const { expectedAtStep } = state.vehicles;
  const avs = energyOf(state).kwh.size;
  const unbooked = times(range.depots.length, (depot) => zeros(Math.min(avs, range.depots[depot].plugs)));
  const diary = new PlugDiary(range, unbooked);
  for (const { vehicle, depot, wantedKwh } of visitorsOf(state, expectedAtStep)) {
    const steps = isAtDepot(state, vehicle) ? 1 : Math.max(1, expectedAtStep[vehicle] - state.step);
    diary.book({ depot, steps }, wantedKwh);
  }
  return diary;
}

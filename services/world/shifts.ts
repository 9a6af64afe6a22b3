import type { City } from '../../shared/domain/city.ts';
import type { EventOf, WorldEvent } from '../../shared/domain/events.ts';
import { lineupOf } from '../../shared/domain/lineup.ts';
import { dutyAt, shiftsAt } from '../../shared/domain/roster.ts';
import { AV, IDLE, type WorldState } from '../../shared/domain/state.ts';
import { zoneNumbers } from '../../shared/scenario/locate.ts';
import { wouldStrand } from './batteries.ts';
import { cutMoves } from './cruising.ts';

/**
 * Starts and ends the roster's shifts. A vehicle that is free starts where the roster says, and one that carries a
 * passenger at the end finishes the ride. Between those moments, live input may say otherwise.
 */
export function changeShifts(state: WorldState, city: City): WorldEvent[] {
  const { scenario, settings, step, vehicles } = state;
  if (!scenario.roster && step > 0) return [];
  const shiftNow = scenario.roster && shiftsAt(scenario.roster, scenario.clock, step);
  const lineup = lineupOf(state);
  const [worksNow, workedBefore] = [step, step - 1].map((at) => dutyAt(scenario, settings, lineup, at));
  const on: number[] = [];
  const off: number[] = [];
  const located: EventOf<'VehiclesLocated'>['located'] = [];
  const random = city.random(step, 'shift start');
  for (let vehicle = 0; vehicle < lineup.kinds.length; vehicle++) {
    const works = worksNow(vehicle);
    // Every vehicle is placed as if it were on shift.
    if (works === (step === 0 || workedBefore(vehicle))) continue;
    (works ? on : off).push(vehicle);
    const shift = works && shiftNow?.(lineup.rosterPlaces[vehicle]);
    if (!shift || vehicles.status[vehicle] !== IDLE || vehicles.onShift[vehicle]) continue;
    const zone = zoneNumbers(scenario).get(shift.zone) as number;
    if (vehicles.fleet[vehicle] === AV && !city.avsServe(zone)) continue;
    const { point } = city.space.placeIn(zone, random, vehicle, shift.point);
    if (wouldStrand(state, city, vehicle, 0, { zone, point })) continue;
    located.push({ vehicle, zone, freeAtStep: step, ...(point && { point }) });
  }
  if (on.length + off.length === 0) return [];
  const stopping = off.map((vehicle) => ({ vehicle }));
  const events: WorldEvent[] = [...cutMoves(state, [...stopping, ...located]), { type: 'ShiftsChanged', on, off }];
  return located.length > 0 ? [...events, { type: 'VehiclesLocated', located }] : events;
}

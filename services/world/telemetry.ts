import type { City } from '../../shared/domain/city.ts';
import type { Input, WorldEvent } from '../../shared/domain/events.ts';
import { AV, IDLE, type WorldState } from '../../shared/domain/state.ts';

/** Corrects the twin by what its vehicles report. Of two reports about one vehicle, the later counts. */
export function corrections(state: WorldState, city: City, inputs: readonly Input[]): WorldEvent[] {
  const { fleet, status, zone } = state.vehicles;
  const places = new Map<number, number>();
  const shifts = new Map<number, boolean>();
  for (const input of inputs) {
    if (input.type === 'position') places.set(input.vehicle, input.zone);
    else if (input.type === 'shift') shifts.set(input.vehicle, input.onShift);
  }
  const located = [...places].map(([vehicle, place]) => {
    if (status[vehicle] === IDLE) return { vehicle, zone: place };
    const { travelSteps } = fleet[vehicle] === AV ? city.avRoads(state.step) : city.roads(state.step);
    const steps = place === zone[vehicle] ? 0 : travelSteps[place][zone[vehicle]];
    // Being in the destination's zone does not end a drive, so it only brings a later arrival forward.
    const latest = state.step + travelSteps[place][place];
    const freeAtStep = steps > 0 ? state.step + steps : Math.min(state.vehicles.freeAtStep[vehicle], latest);
    return { vehicle, zone: zone[vehicle], freeAtStep };
  });
  const going = (on: boolean): number[] => [...shifts.keys()].filter((vehicle) => shifts.get(vehicle) === on);
  const events: WorldEvent[] = [];
  if (located.length > 0) events.push({ type: 'VehiclesLocated', located });
  if (shifts.size > 0) events.push({ type: 'ShiftsChanged', on: going(true), off: going(false) });
  return events;
}

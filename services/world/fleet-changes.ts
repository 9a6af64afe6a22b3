import { times } from '../../shared/collections.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import {
  countsByKind,
  Lineup,
  lineupOf,
  startingLineup,
  VEHICLE_KINDS,
  type VehicleKind,
} from '../../shared/domain/lineup.ts';
import { dutyAt } from '../../shared/domain/roster.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { type Settings, settingsWith } from '../../shared/scenario/settings.ts';
import { startingPlaces } from './start.ts';

const ROSTERED_KINDS = ['av', 'contractor', 'driver'] as const;

export function changesFleet(changed: Partial<Settings>): boolean {
  return settingsWith('sizesFleet').some((key) => key in changed);
}

/**
 * The events that bring the fleet to what new settings ask. With `renumber`, every id gets the kind that it would have
 * at a start. Run files from version 0.3 changed their fleets so, and a fork of one has to repeat that.
 */
export function changeFleet(state: WorldState, settings: Settings, renumber: boolean): WorldEvent[] {
  const { scenario, step } = state;
  const known = state.vehicles.fleet.length;
  const before = lineupOf(state);
  const after = renumber ? startingLineup(settings) : nextLineup(before, known, settings);
  // They join as the roster stood in the last step, and the next step follows it from there.
  const lastStep = Math.max(0, step - 1);
  const worked = dutyAt(scenario, state.settings, before, lastStep);
  const works = dutyAt(scenario, settings, after, lastStep);

  const ids = times(Math.max(known, after.kinds.length), (vehicle) => vehicle);
  const on = ids.slice(0, known).filter((vehicle) => works(vehicle) && !worked(vehicle));
  const off = ids.filter(
    (vehicle) => before.has(vehicle) && (!after.has(vehicle) || (worked(vehicle) && !works(vehicle))),
  );
  const resting = ids.slice(known).filter((vehicle) => !works(vehicle));
  const { zones: added, points } = startingPlaces(scenario, settings, after, known, step);
  const changed: WorldEvent = {
    type: 'FleetChanged',
    added,
    avs: [...after.avs],
    ...(points && { points }),
    ...(resting.length > 0 && { resting }),
    ...(!renumber && { lineup: { kinds: [...after.kinds], retired: [...after.retired] } }),
  };
  return on.length + off.length > 0 ? [{ type: 'ShiftsChanged', on, off }, changed] : [changed];
}

/**
 * Changes as few vehicles as it can. A vehicle takes another kind only if its own has too many and the other too few,
 * which needs a new share. Beyond that, the highest ids of a kind retire, and retired vehicles return before new ones join.
 */
function nextLineup(before: Lineup, known: number, settings: Settings): Lineup {
  // A renumbering leaves ids beyond its lineup, which are drivers who have gone home.
  const kinds = times(known, (vehicle): VehicleKind => before.kinds[vehicle] ?? 'driver');
  const ids = times(known, (vehicle) => vehicle);
  const retired = new Set(ids.filter((vehicle) => !before.has(vehicle)));
  const wanted = countsByKind(settings);
  const serving = (kind: VehicleKind): number[] => ids.filter((id) => kinds[id] === kind && !retired.has(id));
  const surplus = (kind: VehicleKind): number => serving(kind).length - wanted[kind];

  for (const from of ROSTERED_KINDS) {
    for (const to of ROSTERED_KINDS) {
      const count = Math.min(surplus(from), -surplus(to));
      if (count <= 0) continue;
      // As at a start, the AVs have the lower ids.
      const chosen = from === 'driver' ? serving(from).slice(0, count) : serving(from).slice(-count);
      for (const vehicle of chosen) kinds[vehicle] = to;
    }
  }

  const joining: VehicleKind[] = [];
  for (const kind of VEHICLE_KINDS) {
    const missing = -surplus(kind);
    if (missing < 0) for (const vehicle of serving(kind).slice(missing)) retired.add(vehicle);
    if (missing <= 0) continue;
    const returning = ids.filter((id) => kinds[id] === kind && retired.has(id)).slice(0, missing);
    for (const vehicle of returning) retired.delete(vehicle);
    for (let count = returning.length; count < missing; count++) joining.push(kind);
  }
  return new Lineup(
    [...kinds, ...joining],
    ids.filter((vehicle) => retired.has(vehicle)),
  );
}

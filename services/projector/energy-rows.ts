import { sum } from '../../shared/collections.ts';
import { electricAvsOf } from '../../shared/domain/energy.ts';
import type { EventOf } from '../../shared/domain/events.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import type { EnergyColumns, ZoneRow } from '../../shared/store/tables.ts';
import type { Tally } from './tally.ts';

/** Counts the AVs at depots into their zones' rows. */
export function countAtDepots(zones: ZoneRow[], state: WorldState, event: EventOf<'BatteriesCharged'>): void {
  const count = (vehicles: readonly number[], column: 'plugs_in_use' | 'plug_queue'): void => {
    for (const vehicle of vehicles) {
      const row = zones[state.vehicles.zone[vehicle]];
      row[column] = (row[column] ?? 0) + 1;
    }
  };
  count(event.vehicles, 'plugs_in_use');
  count(event.queued, 'plug_queue');
}

export function energyColumns(state: WorldState, tally: Tally, zones: readonly ZoneRow[]): EnergyColumns {
  const { energy, settings } = state;
  if (!energy || settings.batteryKwh === null) return {};
  const held = electricAvsOf(state).map((vehicle) => energy.kwh.get(vehicle) as number);
  return {
    energy_used_kwh: tally.energyUsedKwh,
    energy_charged_kwh: tally.energyChargedKwh,
    energy_stored_kwh: sum(energy.kwh.values()),
    mean_charge: held.length > 0 ? sum(held) / held.length / settings.batteryKwh : null,
    lowest_charge: held.length > 0 ? held.reduce((a, b) => Math.min(a, b)) / settings.batteryKwh : null,
    plugs_in_use: tally.mostPlugsInUse,
    plug_queue: sum(zones.map((row) => row.plug_queue ?? 0)),
  };
}

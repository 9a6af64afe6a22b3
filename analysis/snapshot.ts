import { AV, BUSY, type WorldState } from '../shared/domain/state.ts';

export interface ZoneSnapshot {
  readonly zone: string;
  idleAvs: number;
  idleHvs: number;
  /** Busy vehicles that will come free there. */
  arrivingAvs: number;
  arrivingHvs: number;
  offShift: number;
  waiting: number;
}

/** Where the vehicles and the waiting passengers are, by zone. */
export function snapshotOf({ scenario, vehicles, waiting }: WorldState): ZoneSnapshot[] {
  const zones = scenario.zones.map(({ id }) => {
    return { zone: id, idleAvs: 0, idleHvs: 0, arrivingAvs: 0, arrivingHvs: 0, offShift: 0, waiting: 0 };
  });
  vehicles.zone.forEach((zone, vehicle) => {
    const doing = vehicles.status[vehicle] === BUSY ? 'arriving' : 'idle';
    const fleet = vehicles.fleet[vehicle] === AV ? 'Avs' : 'Hvs';
    zones[zone][vehicles.onShift[vehicle] ? (`${doing}${fleet}` as const) : 'offShift']++;
  });
  for (const { origin } of waiting.values()) zones[origin].waiting++;
  return zones;
}

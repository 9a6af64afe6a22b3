import type { Measures } from '../protocol/measures.ts';
import { doubtsAbout } from '../scenario/check.ts';
import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';

/** What a reader of a run's measures should know before trusting them. */
export function warningsFor(scenario: Scenario, settings: Settings, { noVehicleNear }: Measures): string[] {
  const { maxPickupMinutes, maxPickupKm } = settings;
  const isCutShort = (minutes: number, km: number): boolean => minutes <= maxPickupMinutes && km > maxPickupKm;
  const binds =
    noVehicleNear > 0 &&
    scenario.travel.some(
      ({ minutes, distanceKm, byDistance }) =>
        byDistance?.some((row) => isCutShort(row.minutes, row.km)) ??
        minutes.some((row, from) => row.some((each, to) => from !== to && isCutShort(each, distanceKm[from][to]))),
    );
  const reach = `Some requests had no vehicle near, and maxPickupKm (${maxPickupKm}) rules out pickups that maxPickupMinutes (${maxPickupMinutes}) allows. To allow them, raise it with --set maxPickupKm=KM.`;
  return [...doubtsAbout(scenario, settings), ...(binds ? [reach] : [])];
}

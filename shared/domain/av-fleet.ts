import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';

/** The numbers of the zones that AVs may serve, or nothing if they may serve all. */
export function serviceAreaOf({ zones }: Scenario, { avServiceArea }: Settings): number[] | undefined {
  if (avServiceArea === null) return undefined;
  const ids = new Set(avServiceArea.map(String));
  return zones.flatMap(({ id }, zone) => (ids.has(id) ? zone : []));
}

/** The AVs' own cap can only shorten the longest pickup. */
export function longestAvPickupMinutes({ maxPickupMinutes, avMaxPickupMinutes }: Settings): number {
  return Math.min(maxPickupMinutes, avMaxPickupMinutes ?? maxPickupMinutes);
}

/** How many AVs replace drivers, contractors included. */
export function avCountOf({ fleet, avShare }: Settings): number {
  return Math.round(fleet * avShare);
}

export function contractorCountOf(settings: Settings): number {
  return Math.round(avCountOf(settings) * settings.contractorShare);
}

/** Whether any vehicle takes orders. */
export function hasAvs(settings: Settings): boolean {
  return avCountOf(settings) + settings.addedAvs > 0;
}

// For records that wholly lack a measure.

/** A drive's length over its straight line. */
export const DETOUR = 1.3;
export const KM_PER_MINUTE = 20 / 60;
/** Of the size of a US taxi's. */
export const TARIFF = { base: 3, perKm: 1.2, perMinute: 0.35 };

export function minutesFor(km: number): number {
  return Math.max(1, km / KM_PER_MINUTE);
}

export function fareFor(km: number, minutes: number): number {
  return TARIFF.base + TARIFF.perKm * km + TARIFF.perMinute * minutes;
}

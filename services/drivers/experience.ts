import { deflateRawSync, inflateRawSync } from 'node:zlib';

/** What one driver has been through. */
export interface Experience {
  /** Where they were left unmatched in the last step, and for how many steps in a row. */
  wait: { readonly zone: number; readonly steps: number } | null;
  /** What zones have been worth to them, the most recent last. Any other zone is worth 0. */
  readonly zoneValue: Map<number, number>;
}

/** The memo is stored at every step, so what a driver remembers has a limit. */
const ZONES_REMEMBERED = 8;
const VALUE_UNIT = 0.01;

export function newcomer(): Experience {
  return { wait: null, zoneValue: new Map() };
}

/** Moves a zone's value part of the way towards what a stay there has just brought. */
export function learn({ zoneValue }: Experience, zone: number, outcome: number, learningRate: number): void {
  const before = zoneValue.get(zone) ?? 0;
  zoneValue.delete(zone);
  zoneValue.set(zone, before + learningRate * (outcome - before));
  if (zoneValue.size > ZONES_REMEMBERED) zoneValue.delete(zoneValue.keys().next().value as number);
}

/** Everyone's experience as one compressed list of whole numbers, in the order of their ids. */
export function packExperience(drivers: ReadonlyMap<number, Experience>): string {
  const numbers: number[] = [];
  let lastVehicle = 0;
  for (const [vehicle, { wait, zoneValue }] of [...drivers].sort(([a], [b]) => a - b)) {
    numbers.push(vehicle - lastVehicle, wait?.steps ?? 0, wait?.zone ?? 0, zoneValue.size);
    for (const [zone, value] of zoneValue) numbers.push(zone, Math.round(value / VALUE_UNIT));
    lastVehicle = vehicle;
  }
  return deflateRawSync(JSON.stringify(numbers), { level: 1 }).toString('base64');
}

export function unpackExperience(memo: unknown): Map<number, Experience> {
  const drivers = new Map<number, Experience>();
  if (typeof memo !== 'string') return drivers;
  const numbers: number[] = JSON.parse(inflateRawSync(Buffer.from(memo, 'base64')).toString());
  let vehicle = 0;
  for (let at = 0; at < numbers.length; ) {
    vehicle += numbers[at++];
    const [steps, zone, known] = [numbers[at++], numbers[at++], numbers[at++]];
    const zoneValue = new Map<number, number>();
    for (let entry = 0; entry < known; entry++) zoneValue.set(numbers[at++], numbers[at++] * VALUE_UNIT);
    drivers.set(vehicle, { wait: steps > 0 ? { zone, steps } : null, zoneValue });
  }
  return drivers;
}

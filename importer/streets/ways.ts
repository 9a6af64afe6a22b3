// What every reader of streets gives, and what OpenStreetMap's tags mean to a car.
import { InputError } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Point } from '../../shared/scenario/point.ts';
import { KIND } from '../../shared/scenario/streets-schema.ts';

export const OSM_CREDIT = '© OpenStreetMap contributors';

export interface Way {
  /** Places in the lists of coordinates. */
  readonly nodes: readonly number[];
  readonly isOneWay: boolean;
  readonly kind: number;
  readonly name?: string;
  /** Where the file gives a length that its points do not show. */
  readonly metres?: number;
}

/** Why a way or an edge of a file is left out. */
export const STREET_DROPS = {
  notForCars: 'not for cars',
  closed: 'private or closed',
  noEnds: 'with a node that the file lacks',
  cutOff: 'cut off from the rest',
} as const;

export type StreetDrops = Partial<Record<keyof typeof STREET_DROPS, number>>;

export interface StreetMap {
  readonly longitude: number[];
  readonly latitude: number[];
  readonly ways: Way[];
  readonly labels: { name: string; point: Point }[];
  readonly dropped: StreetDrops;
  readonly credit: string;
}

export function emptyMap(credit = OSM_CREDIT): StreetMap {
  return { longitude: [], latitude: [], ways: [], labels: [], dropped: {}, credit };
}

export function drop({ dropped }: Pick<StreetMap, 'dropped'>, reason: keyof StreetDrops): void {
  dropped[reason] = (dropped[reason] ?? 0) + 1;
}

export function requireWithin(count: number, what: 'Nodes' | 'Edges', path: string): void {
  const limit = LIMITS[`street${what}`];
  if (count <= limit) return;
  throw new InputError(
    `${path} has over ${limit.toLocaleString('en-US')} ${what.toLowerCase()} of streets, which is the limit. Cut it to the city, as with: osmium extract --bbox`,
  );
}

export type Tags = Readonly<Record<string, string | undefined>>;

const HIGHWAYS = [
  [/\bmotorway/, KIND.motorway],
  [/\b(trunk|primary|secondary)/, KIND.main],
  [/\b(tertiary|residential|unclassified|living_street|road)/, KIND.street],
] as const;
const BARRED = /^(no|private|agricultural|forestry|emergency|military|delivery)$/;

/** The way's kind, or why it is left out. OSMnx writes a list where it has merged ways. */
export function kindOf(tags: Tags): number | 'notForCars' | 'closed' {
  const kind = HIGHWAYS.find(([names]) => names.test(tags.highway ?? ''))?.[1];
  if (kind === undefined || tags.area === 'yes') return 'notForCars';
  const access = tags.taxi ?? tags.motorcar ?? tags.motor_vehicle ?? tags.vehicle ?? tags.access;
  return BARRED.test(access ?? '') ? 'closed' : kind;
}

/** 1 along the way only, -1 against it only, and 0 both ways. */
export function directionOf({ oneway, junction, highway }: Tags): number {
  if (/^(-1|reverse)$/.test(oneway ?? '')) return -1;
  if (oneway) return Number(/^(yes|true|t|1)$/i.test(oneway));
  return Number(junction === 'roundabout' || junction === 'circular' || highway === 'motorway');
}

export function nameOf({ name = '' }: Tags): string | undefined {
  return (/^\[['"](.*?)['"][,\]]/.exec(name)?.[1] ?? name).slice(0, 200) || undefined;
}

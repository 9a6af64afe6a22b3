import { didYouMean, InputError } from '../../shared/errors.ts';
import { bareName } from '../columns/roles.ts';
import type { Feature } from './geojson.ts';
import { type Place, type Polygon, placeOf } from './geometry.ts';

/** A zone. One that is known only by its id has no polygons, and may have no position. */
export interface Area extends Partial<Place> {
  readonly id: string;
  readonly name?: string;
  readonly polygons: readonly Polygon[];
}

/** The zones that trips may start and end in. */
export interface Zoning {
  readonly areas: readonly Area[];
  /** The zones that `--where` left out. */
  readonly excluded: readonly Area[];
  readonly idProperty: string;
}

/** As bare names, the likeliest first. */
const ID_PROPERTIES = ['locationid', 'zoneid', 'areanumbe', 'areanumber', 'areaid', 'id', 'objectid', 'zone', 'name'];
/** Stands for a shape's position in its file, where points need no ids. */
const POSITION = 'position in the file';
const NAME_PROPERTIES = ['zone', 'name', 'zonename', 'community'];

/** An id as text, so that 7, "7", "07" and "7.0" are one zone. Blank where there is none. */
export function idText(value: unknown): string {
  const text = textOf(value);
  return /^\d+(\.0*)?$/.test(text) ? text.replace(/\..*/, '').replace(/^0+(?=\d)/, '') : text;
}

/** Equal for spellings that differ only in case, in width or in how accents are composed. */
export function idKey(value: unknown): string {
  return idText(textOf(value).normalize('NFKC')).toLowerCase();
}

/** Finds an area's position by its id, spelt exactly or else loosely. */
export function areaFinder(areas: readonly Area[]): (id: unknown) => number | undefined {
  const [exact, loose] = [idText, idKey].map((keyOf) => new Map(areas.map(({ id }, area) => [keyOf(id), area])));
  return (id) => exact.get(idText(id)) ?? loose.get(idKey(id));
}

function textOf(value: unknown): string {
  return value === undefined || typeof value === 'object' || Number.isNaN(value) ? '' : String(value).trim();
}

const collator = new Intl.Collator('en', { numeric: true });

export function byId(a: Area, b: Area): number {
  return collator.compare(a.id, b.id);
}

/** Merges features that share an id, and keeps those that meet the `KEY=VALUE` conditions. */
export function zoningOf(
  features: readonly Feature[],
  where: readonly string[],
  zoneId?: string,
  mayNumber = false,
): Zoning {
  if (features.length === 0) throw new InputError('The zone file has no rows. Give one with a row for each zone.');
  const keys = [...new Set(features.flatMap(({ properties }) => Object.keys(properties)))];
  const likelyId = likeliest(keys, ID_PROPERTIES) ?? (mayNumber ? POSITION : undefined);
  const idProperty = zoneId === undefined ? likelyId : requireKey(zoneId, keys, '--zone-id');
  if (idProperty === undefined) {
    if (keys.length === 0) {
      throw new InputError(
        'The zones have no properties, so no ids. Give them some or, for a shapefile, add its .dbf.',
      );
    }
    throw new InputError(
      `Cannot tell which property of the zones holds their id. Name it with --zone-id. They have ${keys.join(', ')}.`,
    );
  }
  const partsById = new Map<string, Feature[]>();
  features.forEach((feature, index) => {
    const id = idText(idProperty === POSITION ? index + 1 : feature.properties[idProperty]);
    if (id === '') {
      throw new InputError(`Shape ${index + 1} of the zone file has no ${idProperty}. Give it one, or use --zone-id.`);
    }
    partsById.set(id, [...(partsById.get(id) ?? []), feature]);
  });
  const isWanted = filterOf(where, features, keys);
  const nameProperty = likeliest(keys, NAME_PROPERTIES);
  const areas: Area[] = [];
  const excluded: Area[] = [];
  for (const [id, parts] of partsById) {
    const polygons = parts.flatMap((part) => part.polygons);
    const name = nameProperty && textOf(parts[0].properties[nameProperty]);
    const area = { id, name: name || undefined, polygons, ...(polygons.length > 0 && placeOf(polygons)) };
    (parts.some(isWanted) ? areas : excluded).push(area);
  }
  if (areas.length === 0) throw new InputError(`No zone meets all of --where ${where.join(', ')}. Leave one out.`);
  return { areas: areas.sort(byId), excluded, idProperty };
}

function likeliest(keys: readonly string[], candidates: readonly string[]): string | undefined {
  return candidates.flatMap((candidate) => keys.filter((key) => bareName(key) === candidate))[0];
}

function requireKey(typed: string, keys: readonly string[], option: string): string {
  const key = keys.includes(typed) ? typed : likeliest(keys, [bareName(typed)]);
  if (key !== undefined) return key;
  throw new InputError(`${option}: the zones have no property "${typed}". ${didYouMean(typed, keys)}`.trim());
}

/** Values of one key are alternatives; different keys must all match. Case does not matter. */
function filterOf(
  where: readonly string[],
  features: readonly Feature[],
  keys: readonly string[],
): (feature: Feature) => boolean {
  const wanted = new Map<string, string[]>();
  for (const condition of where) {
    const [, typedKey, value] = condition.match(/^([^=]+)=(.*)$/s) ?? [];
    if (value === undefined) {
      throw new InputError(`--where is "${condition}". Write it as KEY=VALUE, such as borough=Manhattan.`);
    }
    const key = requireKey(typedKey.trim(), keys, '--where');
    const values = [...new Set(features.map(({ properties }) => textOf(properties[key])))];
    if (!values.map(idKey).includes(idKey(value))) {
      throw new InputError(`--where: no zone has ${key} "${value}". ${didYouMean(value, values)}`);
    }
    wanted.set(key, [...(wanted.get(key) ?? []), idKey(value)]);
  }
  return ({ properties }) => [...wanted].every(([key, values]) => values.includes(idKey(properties[key])));
}

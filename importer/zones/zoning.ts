import { groupBy } from '../../shared/collections.ts';
import { didYouMean, InputError } from '../../shared/errors.ts';
import { bareName } from '../columns/roles.ts';
import { meaningsOf } from '../columns/words.ts';
import { ask } from '../questions.ts';
import type { Feature } from './geojson.ts';
import { type Place, type Polygon, placeOf, straightKm } from './geometry.ts';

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
  return value === undefined || typeof value === 'object' || Number.isNaN(value)
    ? ''
    : String(value).replaceAll('\0', '').trim();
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
  { mayNumber = false, ids = [] }: { mayNumber?: boolean; ids?: readonly unknown[] } = {},
): Zoning {
  if (features.length === 0) throw new InputError('The zone file has no rows. Give one with a row for each zone.');
  const keys = [...new Set(features.flatMap(({ properties }) => Object.keys(properties)))];
  const likelyId = idPropertyOf(features, keys, ids) ?? (mayNumber ? POSITION : undefined);
  const idProperty = zoneId === undefined ? likelyId : requireKey(zoneId, keys, '--zone-id');
  if (idProperty === undefined) {
    if (keys.length === 0) {
      throw new InputError(
        'The zones have no properties, so no ids. Give them some or, for a shapefile, add its .dbf.',
      );
    }
    const cause = `Cannot tell which property of the zones holds their id. Name it with --zone-id. They have ${keys.join(', ')}.`;
    throw ask(cause, '--zone-id', 'PROPERTY', true);
  }
  const partsById = groupBy(features, (feature, index) => {
    const id = idText(idProperty === POSITION ? index + 1 : feature.properties[idProperty]);
    if (id === '') {
      throw new InputError(`Shape ${index + 1} of the zone file has no ${idProperty}. Give it one, or use --zone-id.`);
    }
    return id;
  });
  const isWanted = filterOf(where, features, keys);
  const nameProperty = likeliest(keys, NAME_PROPERTIES) ?? namePropertyOf(features, keys, idProperty);
  const areas: Area[] = [];
  const excluded: Area[] = [];
  for (const [id, parts] of partsById) {
    const polygons = parts.flatMap((part) => part.polygons);
    const name = nameProperty && textOf(parts[0].properties[nameProperty]);
    const { centre } = parts[0];
    const place = polygons.length > 0 ? placeOf(polygons) : centre && { longitude: centre[0], latitude: centre[1] };
    const area = { id, name: name || undefined, polygons, ...place };
    (parts.some(isWanted) ? areas : excluded).push(area);
  }
  if (areas.length === 0) throw new InputError(`No zone meets all of --where ${where.join(', ')}. Leave one out.`);
  return { areas: areas.sort(byId), excluded, idProperty };
}

/** The property with the likeliest name, unless another holds far more of the ids that the trips use. */
function idPropertyOf(
  features: readonly Feature[],
  keys: readonly string[],
  ids: readonly unknown[],
): string | undefined {
  const wanted = ids.map(idKey);
  const named = likeliest(keys, ID_PROPERTIES);
  const held = (key: string): number => {
    const values = new Set(features.map(({ properties }) => idKey(properties[key])));
    return wanted.filter((id) => values.has(id)).length;
  };
  if (wanted.length === 0 || (named !== undefined && held(named) > wanted.length / 2)) return named;
  const isId = (key: string): number => Number(meaningsOf(key).has('id'));
  const [best] = keys
    .map((key) => ({ key, count: held(key) }))
    .sort((a, b) => b.count - a.count || isId(b.key) - isId(a.key));
  return best && best.count > 2 * (named === undefined ? 0 : held(named)) ? best.key : named;
}

/** A property whose values are words that differ from zone to zone, and best one whose own name says so. */
function namePropertyOf(features: readonly Feature[], keys: readonly string[], idProperty: string): string | undefined {
  const fitting = keys.filter((key) => {
    const values = features.map(({ properties }) => textOf(properties[key]));
    const words = values.filter((value) => /^[^\d#<{]/.test(value) && /\p{L}{2}/u.test(value) && value.length < 100);
    return key !== idProperty && new Set(words).size > 0.8 * values.length;
  });
  return fitting.find((key) => meaningsOf(key).has('name')) ?? (fitting.length === 1 ? fitting[0] : undefined);
}

export function hasProperty(features: readonly Feature[], typed: string): boolean {
  return features.some(({ properties }) => Object.keys(properties).some((key) => bareName(key) === bareName(typed)));
}

/** Where only centres are known, a zone is taken to be as wide as the way to its nearest neighbour. */
export function withWidths(areas: readonly Area[]): Area[] {
  const places = areas.filter((area) => area.longitude !== undefined) as Place[];
  const widthKm = (place: Place): number =>
    Math.min(5, ...places.filter((other) => other !== place).map((other) => straightKm(place, other)));
  return areas.map((area) =>
    area.longitude === undefined || area.polygons.length > 0 ? area : { ...area, areaKm2: widthKm(area as Place) ** 2 },
  );
}

/** The key and the value of a `--where`. */
export function parseCondition(condition: string): [key: string, value: string] {
  const [, key, value] = condition.match(/^([^=]+)=(.*)$/s) ?? [];
  if (value === undefined) {
    throw new InputError(`--where is "${condition}". Write it as KEY=VALUE, such as borough=Manhattan.`);
  }
  return [key.trim(), value];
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
    const [typedKey, value] = parseCondition(condition);
    const key = requireKey(typedKey, keys, '--where');
    const values = [...new Set(features.map(({ properties }) => textOf(properties[key])))];
    if (!values.map(idKey).includes(idKey(value))) {
      throw new InputError(`--where: no zone has ${key} "${value}". ${didYouMean(value, values)}`);
    }
    wanted.set(key, [...(wanted.get(key) ?? []), idKey(value)]);
  }
  return ({ properties }) => [...wanted].every(([key, values]) => values.includes(idKey(properties[key])));
}

import { pointOf } from './points.ts';
import { type Columns, ENDS, type End, type Role } from './roles.ts';

/** The cells that are not blank among a file's first rows, for one role. */
export type Sample = (role: Role) => readonly unknown[];

const AXES = ENDS.flatMap((end) => [`${end}Longitude`, `${end}Latitude`] as const);
/** The roles that tell where a trip starts and ends. */
export const PLACE_ROLES: readonly Role[] = [...ENDS, ...AXES, 'route'];

export function hasIds(columns: Columns): boolean {
  return ENDS.every((end) => columns[end]);
}

export function hasPoint(columns: Columns, end: End): boolean {
  return Boolean(columns[`${end}Longitude`] && columns[`${end}Latitude`]);
}

export function hasPoints(columns: Columns): boolean {
  return ENDS.every((end) => hasPoint(columns, end));
}

/** A column that holds points or lines becomes both the longitude and the latitude of its ends. */
export function withPointColumns(named: Columns, sample: Sample): Columns {
  const { route, ...columns } = named;
  const holdsPoints = (role: Role, end: End): boolean =>
    sample(role).filter((cell) => pointOf(cell, end)).length > sample(role).length / 2;
  for (const end of ENDS) {
    const role = ([end, 'route'] as const).find((each) => holdsPoints(each, end));
    if (!role) continue;
    if (role === end) delete columns[end];
    if (hasPoint(columns, end)) continue;
    columns[`${end}Longitude`] = named[role];
    columns[`${end}Latitude`] = named[role];
  }
  return columns;
}

/** Ids or coordinates are of no use at one end alone, or where they are left blank and the others are not. */
export function uselessPlaces(columns: Columns, sample: Sample): readonly Role[] {
  if (!hasIds(columns)) return ENDS;
  if (!hasPoints(columns)) return AXES;
  const [isNamed, isPlaced] = [ENDS, AXES].map((roles) => roles.some((role) => sample(role).length > 0));
  if (isNamed === isPlaced) return [];
  return isNamed ? AXES : ENDS;
}

import { toDegrees } from '../columns/coordinates.ts';
import type { Source } from '../columns/layout.ts';
import { toNumbers } from '../columns/numbers.ts';
import { OUTCOME, toOutcomes } from '../columns/outcomes.ts';
import { toLineKm, toPoints } from '../columns/points.ts';
import type { End, Role } from '../columns/roles.ts';
import { isInCents, KM_PER_UNIT, minorUnitsOf } from '../columns/units.ts';
import type { Batch, Cells } from '../read/table.ts';
import type { Ends, Locator } from '../zones/locator.ts';
import type { DetailBatch } from './details.ts';
import type { Timing } from './timing.ts';

/** Rows as trips in common units, not yet checked. NaN stands for a missing value. */
export interface TripBatch {
  readonly rows: number;
  /** Wall-clock seconds since 1970. */
  readonly startSecond: Float64Array;
  readonly seconds: Float64Array;
  /** Whether the file gives durations, so that a row without one is faulty. */
  readonly isTimed: boolean;
  readonly origin: Int32Array;
  readonly destination: Int32Array;
  readonly km: Float64Array;
  readonly fare: Float64Array;
  readonly pay?: Float64Array;
  readonly outcome?: Uint8Array;
  readonly details?: DetailBatch;
}

/** What reads one file's rows. `numberVehicles` is given if details are wanted. */
export interface Readers {
  readonly timing: Timing;
  readonly locator: Locator;
  /** The points of such a row say nothing of where the city is. */
  readonly isUnwanted?: (row: number) => unknown;
  readonly numberVehicles?: (ids: Cells) => Float64Array;
}

/** The last place that knows a file's columns and units. */
export function toTrips(batch: Batch, source: Source, readers: Readers): TripBatch {
  const { timing, locator, isUnwanted, numberVehicles } = readers;
  const style = { ...source.style, path: source.table.path };
  const { rows } = batch;
  const { columns, distanceUnit = 'km', emptyDistanceUnit = 'km', fareUnit, currency, swapsAxes } = source.layout;
  const inDegrees = toDegrees(source.project, swapsAxes);
  const cells = (role: Role): Cells | undefined => (columns[role] ? batch.columns.get(columns[role]) : undefined);
  const numbers = (role: Role): Float64Array | undefined =>
    columns[role] ? toNumbers(cells(role) as Cells, style) : undefined;
  const money = (role: 'fare' | 'pay'): Float64Array | undefined => {
    const isCents =
      (fareUnit === 'cents' && (role === 'fare' || !isInCents(columns.fare))) ||
      (role === 'pay' && isInCents(columns.pay));
    if (!isCents) return numbers(role);
    return numbers(role)?.map((cents, row) => cents / minorUnitsOf(String(cells('currency')?.[row] ?? currency)));
  };
  const degrees = (end: End): Pick<Ends, 'longitude' | 'latitude'> => {
    const [east, north] = [`${end}Longitude`, `${end}Latitude`] as const;
    const isOneColumn = columns[east] && columns[east] === columns[north];
    const { longitude, latitude } = isOneColumn
      ? toPoints(cells(east) as Cells, end)
      : { longitude: numbers(east), latitude: numbers(north) };
    for (let row = 0; longitude && latitude && (source.project || swapsAxes) && row < rows; row++) {
      [longitude[row], latitude[row]] = inDegrees(longitude[row], latitude[row]);
    }
    for (let row = 0; longitude && isUnwanted && row < rows; row++) if (isUnwanted(row)) longitude[row] = Number.NaN;
    return { longitude, latitude };
  };
  const places = { origin: degrees('origin'), destination: degrees('destination') };
  const locate = (end: End): Int32Array => locator.locate({ rows, ids: cells(end), ...places[end] });
  const km = numbers('distance') ?? new Float64Array(rows).fill(Number.NaN);
  const kmPerUnit = KM_PER_UNIT[distanceUnit];
  for (let row = 0; row < rows; row++) km[row] *= kmPerUnit;
  const { startSecond, seconds, onlyRequested, ...stages } = timing.of(batch);
  const fare = money('fare') ?? new Float64Array(rows).fill(Number.NaN);
  const outcome = columns.status
    ? toOutcomes(cells('status') as Cells, columns.status)
    : onlyRequested && new Uint8Array(rows);
  for (let row = 0; outcome && row < rows; row++) {
    if (onlyRequested?.[row] && outcome[row] === OUTCOME.unknown) outcome[row] = OUTCOME.unserved;
    if (outcome[row] !== OUTCOME.unserved) continue;
    // No ride took place, so what was not quoted comes from the zone pair.
    [seconds[row], km[row], fare[row]] = [Number.NaN, km[row] || Number.NaN, fare[row] || Number.NaN];
  }
  const axes = [places.origin, places.destination].flatMap(({ longitude, latitude }) => [longitude, latitude]);
  const isRoute = columns.originLongitude !== undefined && columns.originLongitude === columns.destinationLongitude;
  const details = numberVehicles && {
    ends: axes.every((axis) => axis !== undefined) && !source.publisher?.hasCentres ? axes : undefined,
    routeKm: isRoute ? toLineKm(cells('originLongitude') as Cells, inDegrees) : undefined,
    vehicle: columns.vehicle ? numberVehicles(cells('vehicle') as Cells) : undefined,
    ...stages,
    outcome,
    emptyKm: numbers('emptyDistance')?.map((distance) => distance * KM_PER_UNIT[emptyDistanceUnit]),
  };
  return {
    rows,
    startSecond,
    seconds,
    isTimed: style.isTimed,
    origin: locate('origin'),
    destination: locate('destination'),
    km,
    fare,
    outcome,
    pay: money('pay'),
    details,
  };
}

import type { Source } from '../columns/layout.ts';
import { toNumbers } from '../columns/numbers.ts';
import { toLineKm, toPoints } from '../columns/points.ts';
import type { End, Role } from '../columns/roles.ts';
import type { Style } from '../columns/style.ts';
import { isInCents, KM_PER_UNIT } from '../columns/units.ts';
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
  readonly details?: DetailBatch;
}

/** What reads one file's rows. `numberVehicles` is given if details are wanted. */
export interface Readers {
  readonly style: Style;
  readonly timing: Timing;
  readonly locator: Locator;
  readonly numberVehicles?: (ids: Cells) => Float64Array;
}

/** The last place that knows a file's columns and units. */
export function toTrips(batch: Batch, source: Source, readers: Readers): TripBatch {
  const { style, timing, locator, numberVehicles } = readers;
  const { rows } = batch;
  const { columns, distanceUnit = 'km', emptyDistanceUnit = 'km' } = source.layout;
  const cells = (role: Role): Cells | undefined => (columns[role] ? batch.columns.get(columns[role]) : undefined);
  const numbers = (role: Role): Float64Array | undefined =>
    columns[role] ? toNumbers(cells(role) as Cells, style) : undefined;
  const money = (role: Role): Float64Array | undefined =>
    isInCents(columns[role]) ? numbers(role)?.map((cents) => cents / 100) : numbers(role);
  const degrees = (end: End): Pick<Ends, 'longitude' | 'latitude'> => {
    const [east, north] = [`${end}Longitude`, `${end}Latitude`] as const;
    if (columns[east] && columns[east] === columns[north]) return toPoints(cells(east) as Cells, end);
    return { longitude: numbers(east), latitude: numbers(north) };
  };
  const places = { origin: degrees('origin'), destination: degrees('destination') };
  const locate = (end: End): Int32Array => locator.locate({ rows, ids: cells(end), ...places[end] });
  const km = numbers('distance') ?? new Float64Array(rows).fill(Number.NaN);
  const kmPerUnit = KM_PER_UNIT[distanceUnit];
  for (let row = 0; row < rows; row++) km[row] *= kmPerUnit;
  const { startSecond, seconds, waitSeconds } = timing.of(batch);
  const axes = [places.origin, places.destination].flatMap(({ longitude, latitude }) => [longitude, latitude]);
  const isRoute = columns.originLongitude !== undefined && columns.originLongitude === columns.destinationLongitude;
  const details = numberVehicles && {
    ends: axes.every((axis) => axis !== undefined) && !source.publisher?.hasCentres ? axes : undefined,
    routeKm: isRoute ? toLineKm(cells('originLongitude') as Cells) : undefined,
    vehicle: columns.vehicle ? numberVehicles(cells('vehicle') as Cells) : undefined,
    waitSeconds,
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
    fare: money('fare') ?? new Float64Array(rows).fill(Number.NaN),
    pay: money('pay'),
    details,
  };
}

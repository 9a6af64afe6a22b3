import type { Point } from '../../shared/scenario/point.ts';
import type { Projection } from '../crs.ts';
import type { Note } from '../note.ts';
import type { Question } from '../questions.ts';
import { type Derived, type Table, withColumns } from '../read/table.ts';
import { castMeasures } from './cast-measures.ts';
import { castPlaces, takePointCells } from './cast-places.ts';
import { castStages, castTimes } from './cast-times.ts';
import { Casting } from './casting.ts';
import { settleCoordinates } from './coordinates.ts';
import { datesFromDays } from './days.ts';
import type { Inquiry } from './inquiry.ts';
import { missingRoles } from './missing-roles.ts';
import { hasIds, hasPoints, uselessPlaces } from './places.ts';
import { PUBLISHED, type Publisher, publisherOf } from './publishers.ts';
import { bareName, type Columns, ENDS, givenIn, matchColumns, ROLES, type Role, STAGE_ROLES } from './roles.ts';
import { sampleOf } from './sample.ts';
import { settleUnits, type Units } from './settle-units.ts';
import { type Style, settleStyle } from './style.ts';
import { columnsOfTool, toolOf } from './tools.ts';
import { type DistanceUnit, distanceUnitOf, durationUnitOf } from './units.ts';

/** What a file's columns mean. */
export interface Layout extends Units {
  readonly name: string;
  readonly columns: Columns;
  readonly emptyDistanceUnit?: DistanceUnit;
  readonly timeZone?: string;
  /** That of the points, where they are not in degrees. */
  readonly crs?: string;
  /** The longitudes are in the latitudes' columns. */
  readonly swapsAxes?: boolean;
  /** A fare above this is a typing error. */
  readonly highestFare: number;
}

/** A table, and what its first rows have shown of it. */
export interface Source {
  readonly table: Table;
  readonly layout: Layout;
  readonly style: Style;
  readonly publisher?: Publisher;
  readonly project?: Projection;
  /** Some of the trips' ends, to hold a zone file against. */
  readonly someIds: readonly unknown[];
  readonly somePoints: readonly Point[];
}

/** A source can be read only if no question is left. */
export interface Recognised {
  readonly source: Source;
  readonly derived: readonly Derived[];
  readonly rows: number;
  readonly questions: readonly Question[];
  readonly lacksRoles: boolean;
}

/** `alike` are the other tables with the same header. */
export async function recognise(
  table: Table,
  alike: readonly Table[],
  typed: Columns,
  options: Inquiry['options'],
  note: Note,
): Promise<Recognised> {
  const { path, columnNames } = table;
  const questions: Question[] = [];
  const inquiry: Inquiry = {
    path,
    options,
    note,
    ask: (cause, flag, value, isBlank) => void questions.push({ cause, proposals: [{ flag, value, isBlank }] }),
  };
  const given = givenIn(columnNames, typed);
  const publisher = publisherOf(columnNames.map(bareName));
  const tool = publisher ? undefined : toolOf(columnNames);
  const published = publisher && (await castPublished(table, given, publisher));
  const sample = published?.sample ?? (await sampleOf(table, columnNames));
  const casting = published ?? new Casting(sample, { ...(tool && columnsOfTool(tool, sample)), ...given });
  let doubtful: Role[] = [];
  if (!published) {
    castTimes(casting, table.isHeadless ?? false);
    castPlaces(casting);
    doubtful = castMeasures(casting);
    castStages(casting);
  }
  const missing = missingRoles(casting, table);
  if (missing) questions.push(missing);
  const { columns } = casting;
  casting.drop(...uselessPlaces(columns, sample));
  if (options.fit === false) casting.drop('vehicle', 'emptyDistance', ...STAGE_ROLES);
  if (table.timestamps?.has(columns.start as string)) casting.drop('startDate', 'endDate');
  const { somePoints, straightKm, project, crs, swapsAxes } = await settleCoordinates(casting, inquiry);

  const { timeUnit, distanceUnit, durationUnit, fareUnit, currency } = options;
  const isSeconds =
    table.durations?.has(columns.duration as string) || (publisher?.hasSeconds && !durationUnitOf(columns.duration));
  const known: Units = {
    timeUnit: timeUnit ?? (casting.of('start')?.isNumeric ? tool?.timeUnit : undefined),
    distanceUnit: distanceUnit ?? distanceUnitOf(columns.distance) ?? (publisher ? PUBLISHED : tool)?.distanceUnit,
    durationUnit: table.durations?.has(columns.duration as string)
      ? 'seconds'
      : (durationUnit ?? (isSeconds ? 'seconds' : tool?.durationUnit)),
    fareUnit: fareUnit ?? (given.fare ? undefined : tool?.fareUnit),
    currency,
  };
  const units = settleUnits(casting, { known, straightKm, doubtful }, inquiry);
  const emptyDistanceUnit = distanceUnitOf(columns.emptyDistance?.replace(/before$/i, '')) ?? units.distanceUnit;
  if (!emptyDistanceUnit) casting.drop('emptyDistance');
  const style = await settleStyle(casting, [table, ...alike], publisher !== undefined, inquiry);
  const derived = datesFromDays(casting, inquiry);
  const named = style.currency ?? units.currency ?? (publisher && PUBLISHED.currency);
  const layout: Layout = {
    name: (publisher ?? tool)?.name ?? 'Tabular',
    columns: Object.fromEntries(ROLES.flatMap((role) => (columns[role] ? [[role, columns[role]]] : []))),
    timeUnit: units.timeUnit,
    distanceUnit: columns.distance ? units.distanceUnit : undefined,
    emptyDistanceUnit: columns.emptyDistance ? emptyDistanceUnit : undefined,
    durationUnit: columns.duration ? units.durationUnit : undefined,
    fareUnit: units.fareUnit,
    currency: named,
    timeZone: options.timeZone ?? publisher?.timeZone,
    crs,
    swapsAxes,
    highestFare: publisher && named === PUBLISHED.currency ? PUBLISHED.highestFare : 1e8,
  };
  const someIds = ENDS.flatMap((end) => casting.of(end)?.filled.slice(0, 100) ?? []);
  const source = { table: withColumns(table, derived), layout, style, publisher, project, someIds, somePoints };
  return { source, derived, rows: sample.batch.rows, questions, lacksRoles: missing !== undefined };
}

/** A publisher's columns hold what their names say, so no others are read. */
async function castPublished(table: Table, given: Columns, publisher: Publisher): Promise<Casting> {
  const named = matchColumns(table.columnNames, given);
  if (!given.route && (hasIds(named) || hasPoints(named))) delete named.route;
  const casting = new Casting(await sampleOf(table, Object.values(named)), given);
  Object.assign(casting.columns, named);
  takePointCells(casting);
  casting.promote('request', 'start');
  casting.promote('startDate', 'start');
  casting.promote('endDate', 'end');
  if (named.duration && named.end && !given.duration && !publisher.hasSeconds) casting.drop('duration');
  // Where the durations are never blank, decoding the end times would only cost time.
  else if (named.duration && !publisher.roundedSeconds && (given.duration || !given.end))
    casting.drop('end', 'endDate');
  return casting;
}

import { InputError } from '../../shared/errors.ts';
import { BATCH_ROWS, type Batch, type Cells, isBlank } from '../read/table.ts';
import { parseSpan } from './durations.ts';
import type { ReadingOptions, Source } from './layout.ts';
import { decimalOf, type NumberStyle } from './numbers.ts';
import type { Role } from './roles.ts';
import { type DateOrder, orderOf, type TimeStyle } from './times.ts';
import { currencyIn } from './units.ts';

/** How one file writes its values. */
export interface Style extends NumberStyle, TimeStyle {
  readonly currency?: string;
  /** False where the file has no end times or durations, or leaves them blank. */
  readonly isTimed: boolean;
}

const TIME_ROLES: readonly Role[] = ['start', 'startDate', 'end', 'endDate', 'request'];
const NUMBER_ROLES: readonly Role[] = ['distance', 'fare', 'pay', 'duration', 'originLongitude', 'originLatitude'];

function cellsOf({ layout }: Source, batch: Batch, roles: readonly Role[]): Cells[] {
  return roles.flatMap((role) => (layout.columns[role] ? [batch.columns.get(layout.columns[role]) as Cells] : []));
}

/** Judges by a file's first rows. Only an open question of date order makes it read further, and in `others`. */
export async function settleStyle(
  source: Source,
  first: Batch,
  others: readonly Source[],
  options: ReadingOptions,
): Promise<Style> {
  const { table, layout, publisher } = source;
  const filled = (...roles: Role[]): unknown[] =>
    cellsOf(source, first, roles).flatMap((cells) => Array.from(cells).filter((cell) => !isBlank(cell)));
  const [duration] = filled('duration');
  if (duration !== undefined && !layout.durationUnit && Number.isNaN(parseSpan(duration))) {
    throw new InputError(
      `${table.path}: cannot tell whether "${layout.columns.duration}" is in seconds or minutes. Give --duration-unit seconds, minutes or hours.`,
    );
  }
  const [fare] = filled('fare');
  return {
    path: table.path,
    delimiter: table.delimiter,
    decimal: options.decimal ?? decimalOf(cellsOf(source, first, NUMBER_ROLES)),
    dateOrder: options.dateOrder ?? (await settleDateOrder(source, first, others)),
    isWallClock: publisher !== undefined,
    currency: options.currency ?? currencyIn(String(fare)) ?? layout.currency,
    isTimed: filled('end', 'duration').length > 0,
  };
}

async function settleDateOrder(source: Source, first: Batch, others: readonly Source[]): Promise<DateOrder> {
  let doubtful: unknown;
  const proof = (each: Source, batch: Batch): DateOrder => {
    const votes = { 'day-first': 0, 'month-first': 0 };
    for (const cell of cellsOf(each, batch, TIME_ROLES).flatMap((cells) => Array.from(cells))) {
      const order = orderOf(cell);
      if (order === 'either') doubtful ??= cell;
      else if (order) votes[order]++;
    }
    if (votes['day-first'] === votes['month-first']) return undefined;
    return votes['day-first'] > votes['month-first'] ? 'day-first' : 'month-first';
  };
  const isYearLast = cellsOf(source, first, TIME_ROLES).some((cells) => /^\s*\d\d?[-/.]\s?\d/.test(String(cells[0])));
  const proven = proof(source, first);
  if (proven || (doubtful === undefined && !(isYearLast && first.rows === BATCH_ROWS))) return proven;
  // Both cities' portals write 03/04/2024 01:00:00 PM.
  if (source.publisher && /\/.*[AP]M$/.test(String(doubtful))) return 'month-first';
  const header = source.table.columnNames.join();
  const alike = others.filter((other) => other !== source && other.table.columnNames.join() === header);
  for (const each of [source, ...alike]) {
    for await (const batch of each.table.batches(TIME_ROLES.flatMap((role) => each.layout.columns[role] ?? []))) {
      const order = proof(each, batch);
      if (order) return order;
    }
    if (doubtful === undefined) return undefined;
  }
  throw new InputError(
    `${source.table.path}: "${doubtful}" may have the day or the month first, and no other date tells. Give --date-order day-first or --date-order month-first.`,
  );
}

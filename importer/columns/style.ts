import { OpenQuestions } from '../questions.ts';
import { BATCH_ROWS, type Batch, type Cells, isBlank, type Table } from '../read/table.ts';
import type { Casting } from './casting.ts';
import type { Inquiry } from './inquiry.ts';
import { decimalOf, type NumberStyle, toNumbers } from './numbers.ts';
import { OUTCOME, toOutcomes } from './outcomes.ts';
import { AXES } from './places.ts';
import type { Role } from './roles.ts';
import { type DateOrder, orderOf, type TimeStyle } from './times.ts';
import { currencyIn } from './units.ts';

/** How one file writes its values. */
export interface Style extends Omit<NumberStyle, 'path'>, TimeStyle {
  readonly currency?: string;
  /** The fares' cells name their currency, which may then differ from row to row. */
  readonly hasSigns: boolean;
  /** False where the file has no end times or durations, or leaves most of them blank. */
  readonly isTimed: boolean;
  /** The starts are times of day, or count from a start, and no column has their date. */
  readonly isDateless: boolean;
}

const TIME_ROLES: readonly Role[] = ['start', 'startDate', 'end', 'endDate', 'request'];
const NUMBER_ROLES: readonly Role[] = ['distance', 'fare', 'pay', 'duration', 'originLongitude', 'originLatitude'];

/** Judges by the first rows of `tables[0]`. Only an open question of date order makes it read on, and in the others. */
export async function settleStyle(
  casting: Casting,
  tables: readonly Table[],
  isPublished: boolean,
  inquiry: Inquiry,
): Promise<Style> {
  const { options, path } = inquiry;
  const cellsOf = (roles: readonly Role[]): Cells[] =>
    roles.flatMap((role) => (casting.of(role) ? [casting.of(role)?.all as Cells] : []));
  const numbers = { delimiter: tables[0].delimiter, decimal: options.decimal ?? decimalOf(cellsOf(NUMBER_ROLES)) };
  try {
    if (!numbers.decimal)
      for (const cells of cellsOf([...NUMBER_ROLES, ...AXES])) toNumbers(cells, { path, ...numbers });
  } catch (error) {
    if (!(error instanceof OpenQuestions)) throw error;
    const [{ cause, proposals }] = error.questions;
    inquiry.ask(cause, proposals[0].flag, proposals[0].value);
  }
  const sign = currencyIn(String(casting.of('fare')?.filled[0]));
  const start = casting.of('start');
  return {
    ...numbers,
    dateOrder: options.dateOrder ?? (await settleDateOrder(casting, tables, isPublished, inquiry)),
    isWallClock: isPublished,
    currency: options.currency ?? sign,
    hasSigns: sign !== undefined && !isPublished,
    isTimed: timedShare(casting) > (isPublished ? 0 : 0.25),
    isDateless:
      !casting.columns.startDate && Boolean(start?.is('clock', 'number') || (start?.isNumeric && options.timeUnit)),
  };
}

/** Of the rows that tell of a ride. */
function timedShare(casting: Casting): number {
  const [start, end, duration, status] = (['start', 'end', 'duration', 'status'] as const).map((role) =>
    casting.of(role),
  );
  const outcomes = status && toOutcomes(status.all, status.name);
  let [rides, timed] = [0, 0];
  for (let row = 0; start && row < start.all.length; row++) {
    if (isBlank(start.all[row]) || (outcomes && outcomes[row] >= OUTCOME.cancelled)) continue;
    rides++;
    if (!isBlank(end?.all[row]) || !isBlank(duration?.all[row])) timed++;
  }
  return timed / rides;
}

async function settleDateOrder(
  casting: Casting,
  tables: readonly Table[],
  isPublished: boolean,
  { path, ask }: Inquiry,
): Promise<DateOrder> {
  const names = TIME_ROLES.flatMap((role) => casting.columns[role] ?? []).filter(
    (name) => !tables[0].timestamps?.has(name),
  );
  const first = casting.sample.batch;
  let doubtful: unknown;
  const proof = (batch: Batch): DateOrder => {
    const votes = { 'day-first': 0, 'month-first': 0 };
    for (const cell of names.flatMap((name) => Array.from(batch.columns.get(name) ?? []))) {
      const order = orderOf(cell);
      if (order === 'either') doubtful ??= cell;
      else if (order) votes[order]++;
    }
    if (votes['day-first'] === votes['month-first']) return undefined;
    return votes['day-first'] > votes['month-first'] ? 'day-first' : 'month-first';
  };
  const isYearLast = names.some((name) => /^\s*\d\d?[-/.]\s?\d/.test(String(first.columns.get(name)?.[0])));
  const proven = proof(first);
  if (proven || (doubtful === undefined && !(isYearLast && first.rows === BATCH_ROWS))) return proven;
  // Both cities' portals write 03/04/2024 01:00:00 PM.
  if (isPublished && /\/.*[AP]M$/.test(String(doubtful))) return 'month-first';
  for (const table of tables) {
    for await (const batch of table.batches(names)) {
      const order = proof(batch);
      if (order) return order;
    }
    if (doubtful === undefined) return undefined;
  }
  const cause = `${path}: "${doubtful}" may have the day or the month first, and no other date tells. Give --date-order day-first or month-first.`;
  ask(cause, '--date-order', /\/.*[AP]M$/i.test(String(doubtful)) ? 'month-first' : 'day-first');
  return undefined;
}

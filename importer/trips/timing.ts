import { InputError } from '../../shared/errors.ts';
import { keyedRandom } from '../../shared/random.ts';
import { SECONDS_PER_DAY } from '../../shared/scenario/clock.ts';
import { toSeconds } from '../columns/durations.ts';
import type { Source } from '../columns/layout.ts';
import { toNumbers } from '../columns/numbers.ts';
import type { Role } from '../columns/roles.ts';
import type { Style } from '../columns/style.ts';
import { type Times, toTimes } from '../columns/times.ts';
import type { Note } from '../note.ts';
import { BATCH_ROWS, type Batch, type Cells, isBlank } from '../read/table.ts';
import type { CityClock } from './city-clock.ts';

/** A request longer before its pickup than this was a booking, and tells nothing of when a vehicle was wanted. */
const LONGEST_WAIT_SECONDS = 3600;
const ROUNDINGS_SECONDS = [3600, 1800, 900, 600, 300];
const spread = keyedRandom(0, 0, 'rounded start');

/** Works out when one file's trips were requested, on the city's wall clock, and how long they truly took. */
export class Timing {
  /** Trips whose length was corrected for a clock change. */
  acrossClockChange = 0;
  #roundedSeconds: number | undefined;
  #rowsBefore = 0;
  readonly #source: Source;
  readonly #style: Style;
  readonly #clock: CityClock | undefined;
  readonly #note: Note;

  constructor(source: Source, style: Style, clock: CityClock | undefined, note: Note) {
    this.#source = source;
    this.#style = style;
    this.#clock = clock;
    this.#note = note;
  }

  of(batch: Batch): { startSecond: Float64Array; seconds: Float64Array; waitSeconds?: Float64Array } {
    const start = this.#read(batch, 'start') as Times;
    const [end, request] = [this.#read(batch, 'end'), this.#read(batch, 'request')];
    const startDate = this.#read(batch, 'startDate');
    for (const times of [start, request]) addDates(times, startDate);
    addDates(end, this.#read(batch, 'endDate'));
    addDates(end, start, true);
    if (this.#rowsBefore === 0) this.#requireStarts(batch, start);
    this.#roundedSeconds ??= this.#findRounding(start, end);
    const seconds = this.#durations(batch);
    if (end) this.#fillFromEnds(seconds, start, end);
    const startSecond = this.#onWallClock(start);
    const waitSeconds = request && new Float64Array(batch.rows).fill(Number.NaN);
    if (request && waitSeconds) {
      const requested = this.#onWallClock(request);
      for (let row = 0; row < batch.rows; row++) {
        const wait = startSecond[row] - requested[row];
        if (!(wait >= 0 && wait <= LONGEST_WAIT_SECONDS)) continue;
        startSecond[row] = requested[row];
        waitSeconds[row] = wait;
      }
    }
    const rounded = this.#roundedSeconds;
    for (let row = 0; rounded > 0 && row < batch.rows; row++) {
      startSecond[row] += Math.floor((spread(this.#rowsBefore + row) - 0.5) * rounded);
    }
    this.#rowsBefore += batch.rows;
    return { startSecond, seconds, waitSeconds };
  }

  #read(batch: Batch, role: Role): Times | undefined {
    const { columns } = this.#source.layout;
    const name = columns[role];
    if (!name) return undefined;
    const cells = batch.columns.get(name) as Cells;
    const declared = this.#source.table.timestamps?.get(name);
    if (!declared) return toTimes(cells, this.#style, Boolean(columns.startDate) && !role.endsWith('Date'));
    const isUtc = declared === 'utc' && !this.#style.isWallClock;
    return { seconds: toNumbers(cells, this.#style), offsets: isUtc ? new Float64Array(batch.rows) : undefined };
  }

  #durations(batch: Batch): Float64Array {
    const { columns, durationUnit } = this.#source.layout;
    if (!columns.duration) return new Float64Array(batch.rows).fill(Number.NaN);
    return toSeconds(batch.columns.get(columns.duration) as Cells, this.#style, durationUnit);
  }

  #fillFromEnds(seconds: Float64Array, start: Times, end: Times): void {
    const [clock, rounded] = [this.#clock, this.#roundedSeconds];
    for (let row = 0; row < seconds.length; row++) {
      if (!Number.isNaN(seconds[row])) continue;
      const shown = end.seconds[row] - start.seconds[row];
      const shift = start.offsets && end.offsets ? end.offsets[row] - start.offsets[row] : Number.NaN;
      if (!Number.isNaN(shift)) seconds[row] = shown - shift;
      else seconds[row] = clock ? clock.elapsed(start.seconds[row], end.seconds[row]) : shown;
      if (Math.abs(seconds[row] - shown) > 1) this.acrossClockChange++;
      // Two moments that round to the same time are, on average, a third of the step apart.
      if (rounded && seconds[row] === 0) seconds[row] = rounded / 3;
    }
  }

  #onWallClock({ seconds, offsets }: Times): Float64Array {
    if (!offsets) return seconds;
    const { timeZone } = this.#source.layout;
    if (offsets.includes(0)) {
      this.#note(
        timeZone
          ? `Times in UTC are moved to ${timeZone}. If they were local times all along, give --time-zone UTC.`
          : "Times are in UTC, and so are the date and the window. For local time, give the city's --time-zone.",
      );
    }
    const clock = this.#clock;
    if (!clock) return seconds;
    return seconds.map((second, row) => (Number.isNaN(offsets[row]) ? second : clock.wallTime(second - offsets[row])));
  }

  /** Refuses a file whose first rows show that its starts are unreadable, or are only dates or only times of day. */
  #requireStarts(batch: Batch, start: Times): void {
    const { table, layout, publisher } = this.#source;
    const starts = start.seconds.filter((second) => second >= 0);
    const written = Array.from(batch.columns.get(layout.columns.start as string) ?? []).filter(
      (cell) => !isBlank(cell),
    );
    if (starts.length === 0 && written.length > 1) {
      throw new InputError(
        `${table.path}: cannot read "${String(written[0]).slice(0, 100)}" in "${layout.columns.start}" as a date and time. Write times like 2024-10-22 08:30:00, or name another --column start=NAME.`,
      );
    }
    const hasNoDate = starts.every((second) => second < SECONDS_PER_DAY);
    const hasNoTime = starts.length > 1 && !publisher && starts.every((second) => second % SECONDS_PER_DAY === 0);
    // A large, sorted file of rounded times may well begin with a whole batch at midnight.
    const mayBeRounded = batch.rows === BATCH_ROWS && new Set(starts).size === 1 && /:|^\d{9}/.test(String(written[0]));
    if (starts.length > 0 && (hasNoDate || (hasNoTime && !mayBeRounded))) {
      const [part, role] = hasNoDate ? ['date', 'startDate'] : ['time of day', 'start'];
      throw new InputError(
        `${table.path}: "${layout.columns.start}" has no ${part}. Name the column that has it with --column ${role}=NAME.`,
      );
    }
  }

  /** The step that the file's times are rounded to, or 0. */
  #findRounding(start: Times, end: Times | undefined): number {
    const { layout, publisher } = this.#source;
    const starts = start.seconds.filter((second) => second >= 0);
    const all = [...starts, ...(end?.seconds.filter((second) => second >= 0) ?? [])];
    const isVaried = new Set(starts).size >= 4;
    const steps = isVaried && !publisher ? ROUNDINGS_SECONDS : [900];
    const isTelling = starts.length >= (isVaried ? 20 : BATCH_ROWS / 2);
    const found = isTelling ? steps.find((step) => all.every((second) => second % step === 0)) : undefined;
    const step = publisher?.roundedSeconds ?? found ?? 0;
    if (step > 0) {
      this.#note(`Times are rounded to ${step / 60} minutes, so starts are spread evenly around them.`);
      if (end && !layout.columns.duration)
        this.#note(
          'Trip times come from rounded starts and ends, so are coarse. If a column has durations, give its --duration-unit.',
        );
    }
    return step;
  }
}

/** Gives a date to the times that have none. With `isLater`, a time earlier in the day is on the next date. */
function addDates(times: Times | undefined, dates: Times | undefined, isLater = false): void {
  if (!times || !dates) return;
  const { seconds } = times;
  for (let row = 0; row < seconds.length; row++) {
    if (!(seconds[row] <= SECONDS_PER_DAY)) continue;
    seconds[row] += Math.floor(dates.seconds[row] / SECONDS_PER_DAY) * SECONDS_PER_DAY;
    if (isLater && seconds[row] < dates.seconds[row] - SECONDS_PER_DAY / 2) seconds[row] += SECONDS_PER_DAY;
  }
}

import { basename } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { keyedRandom } from '../../shared/random.ts';
import { SECONDS_PER_DAY } from '../../shared/scenario/clock.ts';
import { SOME_DATE } from '../columns/days.ts';
import { toSeconds } from '../columns/durations.ts';
import type { Source } from '../columns/layout.ts';
import { toNumbers } from '../columns/numbers.ts';
import { type Role, STAGE_ROLES } from '../columns/roles.ts';
import { DATELESS_SECONDS, type Times, toTimes } from '../columns/times.ts';
import { durationUnitOf } from '../columns/units.ts';
import type { Note } from '../note.ts';
import { BATCH_ROWS, type Batch, type Cells, filledOf } from '../read/table.ts';
import type { CityClock } from './city-clock.ts';
import type { DetailBatch } from './details.ts';
import type { Offsets } from './offsets.ts';

/** A request longer before its pickup than this was a booking, and tells nothing of when a vehicle was wanted. */
const LONGEST_WAIT_SECONDS = 3600;
/** A time that was scheduled less far ahead than this is a promised arrival, and no booking. */
const SHORTEST_BOOKING_SECONDS = 900;
const ROUNDINGS_SECONDS = [3600, 1800, 900, 600, 300];
const spread = keyedRandom(0, 0, 'rounded start');

/** What the times of all files are read with. */
export interface Calendar {
  /** The day for times that have none. */
  readonly date?: string;
  readonly offsets: Offsets;
  readonly note: Note;
}

export interface Timed extends Pick<DetailBatch, 'acceptSeconds' | 'kerbSeconds' | 'isBooked'> {
  readonly startSecond: Float64Array;
  readonly seconds: Float64Array;
  readonly waitSeconds?: Float64Array;
  /** Where requests have their own times: 1 for each that has no pickup or end. Its start is then its request. */
  readonly onlyRequested?: Uint8Array;
}

/** Works out when one file's trips were requested, on the city's wall clock, and how long they truly took. */
export class Timing {
  /** Trips whose length was corrected for a clock change. */
  acrossClockChange = 0;
  #roundedSeconds: number | undefined;
  #rowsBefore = 0;
  readonly #source: Source;
  readonly #style: Source['style'] & { readonly path: string };
  readonly #clock: CityClock | undefined;
  readonly #calendar: Calendar;

  constructor(source: Source, clock: CityClock | undefined, calendar: Calendar) {
    this.#source = source;
    this.#style = { ...source.style, path: source.table.path };
    this.#clock = clock;
    this.#calendar = calendar;
  }

  of(batch: Batch): Timed {
    const start = this.#read(batch, 'start') as Times;
    const [end, request] = [this.#read(batch, 'end'), this.#read(batch, 'request')];
    const startDate = this.#style.isDateless ? this.#assumeDate(batch.rows) : this.#read(batch, 'startDate');
    for (const times of [start, request]) addDates(times, startDate);
    addDates(end, this.#source.layout.timeUnit && this.#style.isDateless ? startDate : this.#read(batch, 'endDate'));
    addDates(end, start, true);
    if (this.#rowsBefore === 0) this.#requireStarts(batch, start);
    this.#calendar.offsets.hear(start);
    this.#roundedSeconds ??= this.#findRounding(start, end);
    const seconds = this.#durations(batch);
    if (end) this.#fillFromEnds(seconds, start, end);
    const startSecond = this.#onWallClock(start);
    const [accepted, onScene, scheduled] = STAGE_ROLES.map((role) => {
      const times = this.#read(batch, role);
      addDates(times, startDate);
      return times && this.#onWallClock(times);
    });
    const pickupSecond = startSecond.slice();
    const givenWaits = this.#waits(batch);
    givenWaits?.forEach((wait, row) => {
      pickupSecond[row] += wait || 0;
    });
    const waitSeconds = givenWaits ?? (request && new Float64Array(batch.rows).fill(Number.NaN));
    const requested = request && this.#onWallClock(request);
    const onlyRequested = request && !this.#source.publisher ? new Uint8Array(batch.rows) : undefined;
    if (requested && waitSeconds) {
      for (let row = 0; row < batch.rows; row++) {
        const wait = startSecond[row] - requested[row];
        if (
          onlyRequested &&
          // Some exports write the first moment of 1970 for a time that never came.
          !(startSecond[row] > DATELESS_SECONDS || (end && end.seconds[row] > DATELESS_SECONDS)) &&
          requested[row] > DATELESS_SECONDS
        ) {
          [startSecond[row], onlyRequested[row]] = [requested[row], 1];
        }
        if (!(wait >= 0 && wait <= LONGEST_WAIT_SECONDS)) continue;
        startSecond[row] = requested[row];
        waitSeconds[row] = wait;
      }
    }
    const isBooked = scheduled && moveBookings({ startSecond, waitSeconds }, scheduled, requested, pickupSecond);
    const stageOf = (length: (row: number) => number): Float64Array =>
      startSecond.map((_, row) => (!isBooked?.[row] && length(row) <= (waitSeconds?.[row] ?? -1) ? length(row) : -1));
    const acceptSeconds = accepted && stageOf((row) => accepted[row] - startSecond[row]);
    const kerbSeconds = onScene && stageOf((row) => pickupSecond[row] - onScene[row]);
    const rounded = this.#roundedSeconds;
    for (let row = 0; rounded > 0 && row < batch.rows; row++) {
      startSecond[row] += Math.floor((spread(this.#rowsBefore + row) - 0.5) * rounded);
    }
    this.#rowsBefore += batch.rows;
    return { startSecond, seconds, waitSeconds, onlyRequested, acceptSeconds, kerbSeconds, isBooked };
  }

  #assumeDate(rows: number): Times {
    const named = /(?<!\d)((?:19|20)\d\d)[-_]?(0[1-9]|1[0-2])[-_]?(0[1-9]|[12]\d|3[01])(?!\d)/.exec(
      basename(this.#source.table.path),
    );
    const date = named?.slice(1).join('-') ?? this.#calendar.date ?? SOME_DATE;
    this.#calendar.note(
      named
        ? "The times have no date, so they take the one in their file's name."
        : `The times have no date, so they count from midnight on ${date}. --date chooses the day, and --column startDate=NAME a column of dates.`,
    );
    return { seconds: new Float64Array(rows).fill(Date.parse(`${date}T00:00Z`) / 1000) };
  }

  #waits(batch: Batch): Float64Array | undefined {
    const { columns, durationUnit } = this.#source.layout;
    if (!columns.wait) return undefined;
    const seconds = toSeconds(
      batch.columns.get(columns.wait) as Cells,
      this.#style,
      durationUnitOf(columns.wait) ?? durationUnit,
    );
    return seconds.map((wait) => (wait <= LONGEST_WAIT_SECONDS ? wait : Number.NaN));
  }

  #read(batch: Batch, role: Role): Times | undefined {
    const { columns, timeUnit } = this.#source.layout;
    const name = columns[role];
    if (!name) return undefined;
    const cells = batch.columns.get(name) as Cells;
    const declared = this.#source.table.timestamps?.get(name);
    if (role.endsWith('Date') && !declared) return toTimes(cells, this.#style);
    if (!declared) return toTimes(cells, this.#style, Boolean(columns.startDate) || this.#style.isDateless, timeUnit);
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
    if (offsets.includes(0) && (timeZone || !this.#clock)) {
      this.#calendar.note(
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
    const written = filledOf(batch.columns.get(layout.columns.start as string));
    const { startDate } = layout.columns;
    const dates = filledOf(batch.columns.get(startDate as string));
    if (starts.length === 0 && startDate && this.#read(batch, 'startDate')?.seconds.every(Number.isNaN)) {
      throw new InputError(
        `${table.path}: cannot read "${String(dates[0] ?? '').slice(0, 100)}" in "${startDate}" as a date. Write dates like 2024-10-22, or name another --column startDate=NAME.`,
      );
    }
    if (starts.length === 0 && written.length > 1) {
      throw new InputError(
        `${table.path}: cannot read "${String(written[0]).slice(0, 100)}" in "${layout.columns.start}" as a date and time. Write times like 2024-10-22 08:30:00, or name another --column start=NAME.`,
      );
    }
    const hasNoTime =
      starts.length > 1 && !publisher && !layout.timeUnit && starts.every((second) => second % SECONDS_PER_DAY === 0);
    // A large, sorted file of rounded times may well begin with a whole batch at midnight.
    const mayBeRounded = batch.rows === BATCH_ROWS && new Set(starts).size === 1 && /:|^\d{9}/.test(String(written[0]));
    if (hasNoTime && !mayBeRounded) {
      throw new InputError(
        `${table.path}: "${layout.columns.start}" has no time of day. Name the column that has it with --column start=NAME or, if it counts seconds, give --time-unit seconds.`,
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
      this.#calendar.note(`Times are rounded to ${step / 60} minutes, so starts are spread evenly around them.`);
      if (end && !layout.columns.duration)
        this.#calendar.note(
          'Trip times come from rounded starts and ends, so are coarse. If a column has durations, give its --duration-unit.',
        );
    }
    return step;
  }
}

/** A ride that was booked ahead is wanted at its scheduled time, and its wait counts from then. Returns 1 for each. */
function moveBookings(
  { startSecond, waitSeconds }: Pick<Timed, 'startSecond' | 'waitSeconds'>,
  scheduled: Float64Array,
  requested: Float64Array | undefined,
  pickupSecond: Float64Array,
): Uint8Array {
  return Uint8Array.from(scheduled, (wanted, row) => {
    const lateSeconds = pickupSecond[row] - wanted;
    const isForNow = wanted - (requested?.[row] ?? Number.NaN) < SHORTEST_BOOKING_SECONDS;
    if (!(wanted > DATELESS_SECONDS) || isForNow || Math.abs(lateSeconds) > LONGEST_WAIT_SECONDS) return 0;
    startSecond[row] = wanted;
    if (waitSeconds) waitSeconds[row] = Math.max(0, lateSeconds);
    return 1;
  });
}

/** Gives a date to the times that have none. With `isLater`, a time earlier in the day is on the next date. */
function addDates(times: Times | undefined, dates: Times | undefined, isLater = false): void {
  if (!times || !dates) return;
  const { seconds } = times;
  for (let row = 0; row < seconds.length; row++) {
    if (!(seconds[row] < DATELESS_SECONDS)) continue;
    if (isLater) seconds[row] %= SECONDS_PER_DAY;
    seconds[row] += Math.floor(dates.seconds[row] / SECONDS_PER_DAY) * SECONDS_PER_DAY;
    if (isLater && seconds[row] < dates.seconds[row] - SECONDS_PER_DAY / 2) seconds[row] += SECONDS_PER_DAY;
  }
}

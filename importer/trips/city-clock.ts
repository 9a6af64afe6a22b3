import { getOrInsert } from '../../shared/collections.ts';
import { didYouMean, InputError } from '../../shared/errors.ts';
import { SECONDS_PER_DAY } from '../../shared/scenario/clock.ts';

/** The days around one date: the offset from UTC before them and, if the clocks change, when and by how much. */
interface Stretch {
  readonly offset: number;
  readonly changeAt: number;
  readonly shift: number;
}

const LAST_DAY = Date.UTC(2200, 0) / 1000 / SECONDS_PER_DAY;
const NO_CHANGE: Stretch = { offset: 0, changeAt: 0, shift: 0 };

/** A time zone's rules, in seconds since 1970. Intl is slow, so it is asked once for each date. */
export class CityClock {
  readonly #format: Intl.DateTimeFormat | number;
  readonly #stretches = new Map<number, Stretch>();
  #day = Number.NaN;
  #stretch = NO_CHANGE;

  /** A number is a fixed offset from UTC, in seconds. */
  constructor(timeZone: string | number) {
    if (typeof timeZone === 'number') {
      this.#format = timeZone;
      return;
    }
    try {
      this.#format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    } catch {
      const known = Intl.supportedValuesOf('timeZone');
      const ofCity = known.filter((name) =>
        name.toLowerCase().endsWith(`/${timeZone.toLowerCase().replaceAll(' ', '_')}`),
      );
      throw new InputError(
        `--time-zone is "${timeZone}", which is unknown. ${didYouMean(ofCity[0] ?? timeZone, known)}`,
      );
    }
  }

  wallTime(instant: number): number {
    const { offset, changeAt, shift } = this.#around(instant);
    return instant + offset + (instant >= changeAt ? shift : 0);
  }

  /** The true time between two readings of the clock. In the repeated hour, it is the shortest that is possible. */
  elapsed(start: number, end: number): number {
    const { offset, changeAt, shift } = this.#around(start);
    if (shift === 0) return end - start;
    const [before, after] = [changeAt + offset, changeAt + offset + shift];
    const isAcross =
      shift > 0
        ? start < before && end >= after
        : (start < after && end >= before) || (end < start && start < before && end >= after);
    return end - start - (isAcross ? shift : 0);
  }

  #around(second: number): Stretch {
    const day = Math.floor(second / SECONDS_PER_DAY);
    if (day === this.#day) return this.#stretch;
    if (!(day >= 0 && day < LAST_DAY)) return NO_CHANGE;
    this.#day = day;
    this.#stretch = getOrInsert(this.#stretches, day, () => this.#survey(day));
    return this.#stretch;
  }

  #survey(day: number): Stretch {
    let [early, late] = [(day - 1) * SECONDS_PER_DAY, (day + 2) * SECONDS_PER_DAY];
    const offset = this.offsetAt(early);
    const shift = this.offsetAt(late) - offset;
    while (shift !== 0 && late - early > 1) {
      const middle = Math.floor((early + late) / 2);
      if (this.offsetAt(middle) === offset) early = middle;
      else late = middle;
    }
    return { offset, changeAt: late, shift };
  }

  offsetAt(instant: number): number {
    if (typeof this.#format === 'number') return this.#format;
    const parts = /GMT([-+−])(\d\d):(\d\d)/.exec(this.#format.format(instant * 1000));
    return parts ? (parts[1] === '+' ? 60 : -60) * (Number(parts[2]) * 60 + Number(parts[3])) : 0;
  }
}

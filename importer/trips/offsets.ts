import { getOrInsert } from '../../shared/collections.ts';
import { SECONDS_PER_DAY } from '../../shared/scenario/clock.ts';
import type { Times } from '../columns/times.ts';
import { CityClock } from './city-clock.ts';

const MOST_SAMPLES = 500;

/** The offsets from UTC that the starts were written with. */
export class Offsets {
  /** For each offset, its number of rows, and an instant on each of some days. */
  readonly #seen = new Map<number, { rows: number; instants: Map<number, number> }>();

  hear({ seconds, offsets }: Times): void {
    for (let row = 0; offsets && row < offsets.length; row++) {
      const instant = seconds[row] - offsets[row];
      if (!(instant > 0 && instant < 1e10)) continue;
      const seen = getOrInsert(this.#seen, offsets[row], () => ({ rows: 0, instants: new Map() }));
      seen.rows++;
      if (seen.instants.size < MOST_SAMPLES) seen.instants.set(Math.floor(instant / SECONDS_PER_DAY), instant);
    }
  }

  /** The one clock to put all rows on, unless they are on one already, as a city's summer and winter times are. */
  commonClock(): { clock: CityClock; offset: number } | undefined {
    const all = [...this.#seen].sort(([, a], [, b]) => b.rows - a.rows);
    if (all.length < 2) return undefined;
    const clocks = Intl.supportedValuesOf('timeZone').map((name) => new CityClock(name));
    const explaining = (some: typeof all): CityClock | undefined =>
      clocks.find((clock) =>
        some.every(([offset, { instants }]) =>
          [...instants.values()].every((instant) => clock.offsetAt(instant) === offset),
        ),
      );
    if (explaining(all)) return undefined;
    const local = all.filter(([offset]) => offset !== 0);
    const [[offset]] = local;
    return { clock: (local.length > 1 && explaining(local)) || new CityClock(offset), offset };
  }
}

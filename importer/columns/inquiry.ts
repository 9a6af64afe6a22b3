import type { Note } from '../note.ts';
import type { DateOrder, TimeUnit } from './times.ts';
import type { DistanceUnit, DurationUnit } from './units.ts';

/** What the user settles where a file does not. */
export interface ReadingOptions {
  readonly distanceUnit?: DistanceUnit;
  readonly durationUnit?: DurationUnit;
  /** What times that are bare numbers count. */
  readonly timeUnit?: TimeUnit;
  readonly fareUnit?: 'whole' | 'cents';
  /** Whether 03/04 is the 3rd of April or March the 4th. */
  readonly dateOrder?: DateOrder;
  readonly decimal?: 'point' | 'comma';
  readonly encoding?: string;
  readonly currency?: string;
  /** The coordinate system of points and shapes that are not in degrees, such as `EPSG:25831`. */
  readonly crs?: string;
  /** The city's, such as `Europe/Lisbon`. */
  readonly timeZone?: string;
  /** Drops a row that repeats another, even where rows have no ids. */
  readonly dropRepeats?: boolean;
  /** With false, what only a fitted scenario needs is not read. */
  readonly fit?: boolean;
}

/** The work of understanding one table. A question does not end it, so that all of them are asked at once. */
export interface Inquiry {
  readonly path: string;
  readonly options: ReadingOptions & { readonly date?: string; readonly grid?: number; readonly h3?: number };
  readonly note: Note;
  ask(cause: string, flag: string, likeliest: string, isBlank?: boolean): void;
}

import type { Note } from '../note.ts';
import type { ImportOptions } from '../options.ts';

/** The work of understanding one table. A question does not end it, so that all of them are asked at once. */
export interface Inquiry {
  readonly path: string;
  readonly options: ImportOptions;
  readonly note: Note;
  ask(cause: string, flag: string, likeliest: string, isBlank?: boolean): void;
}

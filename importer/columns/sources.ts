import { didYouMean, InputError } from '../../shared/errors.ts';
import type { Note } from '../note.ts';
import { openTable } from '../read/open.ts';
import { requireEncoding } from '../read/text.ts';
import { type ReadingOptions, recognise, type Source } from './layout.ts';
import { findColumn, matchColumns, parseColumns } from './roles.ts';

/** Reads every file's header, so that one that cannot give trips is refused before the slow work. */
export async function openSources(
  files: readonly string[],
  options: ReadingOptions & { readonly column?: readonly string[] },
  note: Note,
): Promise<Source[]> {
  const { encoding, column = [] } = options;
  if (encoding !== undefined) requireEncoding(encoding);
  const given = parseColumns(column);
  const headerScore = (names: readonly string[]): number => Object.keys(matchColumns(names, given)).length;
  const tables = [];
  for (const path of files) tables.push(await openTable(path, { encoding, headerScore, note }));
  const names = [...new Set(tables.flatMap((table) => table.columnNames))];
  for (const [role, name] of Object.entries(given)) {
    if (name === '' || findColumn(names, name)) continue;
    throw new InputError(`--column ${role}: there is no column "${name}". ${didYouMean(name, names)}`);
  }
  const sources = [];
  for (const table of tables) sources.push(await recognise(table, given, options));
  return sources;
}

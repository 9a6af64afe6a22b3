import { unescape as decode } from 'node:querystring';
import { type Table, withColumns } from './table.ts';

/** Hive and Spark move columns out of the files, into folders with names such as `date=2024-10-22`. */
export function withPartitions(table: Table): Table {
  const folders = table.path.split(/[\\/]/).slice(0, -1);
  const values = new Map(
    folders.flatMap((folder) => (/^\w+=/.test(folder) ? [folder.split(/=(.*)/s, 2) as [string, string]] : [])),
  );
  const lacking = [...values].filter(([name]) => !table.columnNames.includes(name));
  return withColumns(
    table,
    lacking.map(([name, written]) => {
      const value = written === '__HIVE_DEFAULT_PARTITION__' ? null : decode(written);
      return { name, from: [], cell: () => value };
    }),
  );
}

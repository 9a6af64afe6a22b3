import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The rows of a sweep's CSV file, which must hold no quoted cell. */
export function csvRows(folder: string, name = 'runs.csv'): Record<string, string>[] {
  const lines = readFileSync(join(folder, name), 'utf8').slice(1).trimEnd().split('\r\n');
  const [head, ...rows] = lines.map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(head.map((column, index) => [column, row[index]])));
}

import { existsSync, statSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { InputError } from '../../shared/errors.ts';

export const EXPORTED_TABLES = ['trips', 'steps', 'zones', 'moves', 'places'] as const;
export const SUBJECTS = [...EXPORTED_TABLES, 'events', 'paths', 'problem'] as const;
export const FORMATS = ['csv', 'parquet', 'jsonl', 'geojson', 'json'] as const;
export type TableName = (typeof EXPORTED_TABLES)[number];
export type Subject = (typeof SUBJECTS)[number];
export type Format = (typeof FORMATS)[number];

export interface Wanted {
  /** A file, or a folder. */
  readonly out: string;
  /** Without it, a folder gets everything but a planning problem, and a file what its name suggests. */
  readonly what?: Subject;
  /** The default follows from the file's ending, and is CSV for tables in a folder. */
  readonly format?: Format;
  /** The step whose planning problem is wanted. */
  readonly step?: number;
}

export interface Target {
  readonly what: Subject;
  readonly format: Format;
  readonly file: string;
}

const ENDINGS = new Map<string, Format>([
  ...FORMATS.map((format) => [`.${format}`, format] as const),
  ['.ndjson', 'jsonl'],
]);

/** The files that a request stands for. */
export function targetsOf({ out, what: named, format, step }: Wanted): Target[] {
  const existing = existsSync(out) ? statSync(out) : undefined;
  const folder = existing?.isDirectory() || /[/\\]$/.test(out);
  const ending = folder ? undefined : ENDINGS.get(extname(out).toLowerCase());
  const what = named ?? (step === undefined ? suggestedBy(out, ending, format) : 'problem');
  if (what === 'problem' && step === undefined) throw new InputError('Name the step of the problem, such as --step 0.');
  if (what !== 'problem' && step !== undefined) throw new InputError(`--step is for a problem, and not for ${what}.`);
  const inFolder = (each: Subject, as: Format): Target => ({
    what: each,
    format: as,
    file: join(out, `${each}.${as}`),
  });
  if (what) {
    const chosen = checked(what, format ?? ending ?? formatsOf(what)[0]);
    return [folder ? inFolder(what, chosen) : { what, format: chosen, file: out }];
  }
  if (ending || existing?.isFile()) {
    throw new InputError(`Say what to write to ${out}: ${SUBJECTS.join(', ')}. Or give --out a folder, for them all.`);
  }
  const tables = EXPORTED_TABLES.map((table) => inFolder(table, checked(table, format ?? 'csv')));
  return [...tables, inFolder('events', 'jsonl'), inFolder('paths', 'geojson')];
}

function suggestedBy(out: string, ending: Format | undefined, format = ending): Subject | undefined {
  if (format === 'jsonl') return 'events';
  if (format === 'geojson') return 'paths';
  return ending && SUBJECTS.find((subject) => subject === basename(out, extname(out)));
}

function formatsOf(what: Subject): readonly Format[] {
  if (what === 'events') return ['jsonl'];
  if (what === 'paths') return ['geojson', 'json'];
  return what === 'problem' ? ['json'] : ['csv', 'parquet'];
}

function checked(what: Subject, format: Format): Format {
  const formats = formatsOf(what);
  if (formats.includes(format)) return format;
  throw new InputError(
    `Export ${what} as ${formats.join(' or ')}, not as ${format}. Change the file's ending, or --format.`,
  );
}

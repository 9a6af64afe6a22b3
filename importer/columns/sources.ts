import { groupBy } from '../../shared/collections.ts';
import { didYouMean, InputError } from '../../shared/errors.ts';
import { projectionOf } from '../crs.ts';
import type { Note } from '../note.ts';
import type { ImportOptions } from '../options.ts';
import { OpenQuestions, type Question } from '../questions.ts';
import { openTables } from '../read/open.ts';
import { withPartitions } from '../read/partitions.ts';
import { type Table, withColumns } from '../read/table.ts';
import { requireEncoding } from '../read/text.ts';
import { type Recognised, recognise, type Source } from './layout.ts';
import { type Columns, givenIn, matchColumns, parseColumns } from './roles.ts';

/** A file with fewer rows shows too little, and is read as a longer one with its header is. */
const TELLING_ROWS = 20;

type Understood = Recognised & { readonly table: Table; readonly notes: readonly Parameters<Note>[] };

/** Reads the first rows of every file, so that one that cannot give trips is refused before the slow work. */
export async function openSources(files: readonly string[], options: ImportOptions, note: Note): Promise<Source[]> {
  const { encoding, crs, column = [] } = options;
  if (encoding !== undefined) requireEncoding(encoding);
  if (crs !== undefined) await projectionOf(crs, '--crs', () => {});
  const given = parseColumns(column);
  const headerScore = (names: readonly string[]): number => Object.keys(matchColumns(names, given)).length;
  const byFile: Table[][] = [];
  for (const path of files) {
    byFile.push((await openTables(path, { encoding, headerScore, mayLackHeader: true, note })).map(withPartitions));
  }
  const tables = byFile.flat();
  requireGiven(tables, given);
  const byHeader = groupBy(tables, headerOf);
  const understood = new Map<Table, Understood>();
  for (const table of tables) {
    const notes: Parameters<Note>[] = [];
    const alike = (byHeader.get(headerOf(table)) as Table[]).filter((other) => other !== table);
    understood.set(table, {
      ...(await recognise(table, alike, given, options, (...said) => notes.push(said))),
      table,
      notes,
    });
  }
  for (const alike of byHeader.values()) learnFromLonger(alike, understood);
  const chosen = byFile.flatMap((parts) =>
    withTrips(
      parts.map((table) => understood.get(table) as Understood),
      note,
    ),
  );
  const questions = distinct(chosen.flatMap((each) => each.questions));
  if (questions.length > 0) throw new OpenQuestions(questions);
  // What is said of one file is not repeated for its like.
  const said = new Set<string>();
  for (const { table, notes } of chosen) {
    for (const [text, level] of notes)
      if (said.size < said.add(text.replace(table.path, '').replace(/[\d.]+/g, '')).size) note(text, level);
  }
  return chosen.map(({ source }) => source);
}

function headerOf({ columnNames }: Table): string {
  return JSON.stringify(columnNames);
}

function requireGiven(tables: readonly Table[], given: Columns): void {
  for (const [role, name] of Object.entries(given)) {
    if (name === '' || tables.some(({ columnNames }) => givenIn(columnNames, given)[role as keyof Columns])) continue;
    const names = [...new Set(tables.flatMap((table) => table.columnNames))];
    const cure = tables[0].isHeadless
      ? `${tables[0].path} has no header, so give a number from 1 to ${names.length}.`
      : didYouMean(name, names);
    throw new InputError(`--column ${role}: there is no column "${name}". ${cure}`);
  }
}

function learnFromLonger(alike: readonly Table[], understood: Map<Table, Understood>): void {
  const all = alike.map((table) => understood.get(table) as Understood);
  const teacher = all.find(
    ({ rows, questions, source }) => rows >= TELLING_ROWS && questions.length === 0 && !source.publisher,
  );
  for (const { table, rows, source, questions } of all) {
    if (!teacher || rows >= TELLING_ROWS || Boolean(table.timestamps) !== Boolean(teacher.table.timestamps)) continue;
    const style = questions.length === 0 && rows > 0 ? source.style : teacher.source.style;
    understood.set(table, {
      ...teacher,
      table,
      notes: [],
      source: { ...teacher.source, style, table: withColumns(table, teacher.derived) },
    });
  }
}

/** Of a workbook's sheets or an archive's files, those that hold trips or, if none is sure to, the likeliest. */
function withTrips(parts: readonly Understood[], note: Note): Understood[] {
  const blanks = ({ questions }: Understood): number => questions[0].proposals.filter(({ isBlank }) => isBlank).length;
  const sure = parts.filter(({ lacksRoles }) => !lacksRoles);
  if (sure.length === 0) return [parts.toSorted((a, b) => blanks(a) - blanks(b) || b.rows - a.rows)[0]];
  for (const { table } of parts.filter((part) => !sure.includes(part)))
    note(`${table.path} is left out, as it has no trips' times and ends.`);
  return sure;
}

/** One question for each option. */
function distinct(questions: readonly Question[]): Question[] {
  const keyOf = ({ proposals }: Question): string => proposals[0]?.flag;
  return questions.filter((question, at) => questions.findIndex((other) => keyOf(other) === keyOf(question)) === at);
}

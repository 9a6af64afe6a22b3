import { getOrInsert } from '../../shared/collections.ts';
import { type Cells, isBlank } from '../read/table.ts';
import type { Column } from './sample.ts';
import { type Meaning, meaningsOf } from './words.ts';

/** What became of a request. One that was `unserved` is demand; one that was `cancelled` is not. */
export const OUTCOME = { unknown: 0, completed: 1, cancelled: 2, unserved: 3 } as const;

const UNSERVED =
  /\bno ?(available )?(car|driver|vehicle|taxi|cab|supply|match|offer|ride)|(driver|car|vehicle|taxi|cab)s? ?(not|un) ?(found|available)|\b(un|not ?)(fulfill?ed|served|serviced|matched|assigned|met)\b|\breject|\bexpired|\btimed? ?out|\bsin conductor|\bkein fahr/;
/** These say so only in a column that is known to hold outcomes. */
const LIKELY_UNSERVED = /\b(not found|unavailable|declined|denied|refused|missed|no response|did not respond)\b/;
const LIKELY_CANCELLED = /\b(failed|void|incomplete|not completed|deleted|withdrawn)/;
const CANCELLED = /(?<!not |non |no |un)(cancel|annul|anulad|storn|\babort|\bno ?show|取消|キャンセル|отмен|batal)/;
const COMPLETED =
  /complet|finish|success|done|fulfil|served|drop ?off|ended|\bok\b|finaliz|conclu|termin|abgeschlossen/;
const NO = /^(0+(\.0*)?|false|f|no|n|not .*)$/;

function outcomeOf(cell: unknown, said: ReadonlySet<Meaning>): number {
  if (isBlank(cell)) return OUTCOME.unknown;
  const text = String(cell)
    .slice(0, 200)
    .replace(/(?<=[a-z])(?=[A-Z])|[_-]/g, ' ')
    .trim()
    .toLowerCase();
  if (UNSERVED.test(text)) return OUTCOME.unserved;
  if (CANCELLED.test(text)) return OUTCOME.cancelled;
  if (said.has('cancelled')) return NO.test(text) || COMPLETED.test(text) ? OUTCOME.unknown : OUTCOME.cancelled;
  if (said.has('served') && NO.test(text)) return OUTCOME.unserved;
  if (said.has('completed') && NO.test(text)) return OUTCOME.cancelled;
  if (said.has('status') && LIKELY_UNSERVED.test(text)) return OUTCOME.unserved;
  if (said.has('status') && LIKELY_CANCELLED.test(text)) return OUTCOME.cancelled;
  return COMPLETED.test(text) ? OUTCOME.completed : OUTCOME.unknown;
}

/** The column is one of words, or a flag, a time or a reason of cancelling. Its name tells which. */
export function toOutcomes(cells: Cells, name: string): Uint8Array {
  const said = meaningsOf(name);
  const known = new Map<unknown, number>();
  return Uint8Array.from(cells, (cell) => getOrInsert(known, cell, () => outcomeOf(cell, said)));
}

export function notServedIn({ all, name }: Column): number {
  return toOutcomes(all, name).filter((outcome) => outcome >= OUTCOME.cancelled).length;
}

import { ask } from '../questions.ts';
import type { Cells } from '../read/table.ts';

export type Decimal = 'point' | 'comma';

/** Digits and marks, with a sign, a currency or a unit around them. */
const DRESSED = /^([^\d.,#]{0,6})([\d.,]*\d[\d.,]*(?:e[-+]?\d+)?)[^\d]{0,8}$/i;
/** 1,234 and 1.234 can each be read in two ways. */
const AMBIGUOUS = /^[1-9]\d{0,2}[.,]\d{3}$/;

function undress(text: string): { sign: number; digits: string } | undefined {
  const parts = DRESSED.exec(
    text
      .normalize('NFKC')
      .replace(/[\s'’]/g, '')
      .replace(/^(\p{L}{2,3})\./u, '$1'),
  );
  return parts ? { sign: /[-−–(]/.test(parts[1]) || text.endsWith('-') ? -1 : 1, digits: parts[2] } : undefined;
}

/** The decimal mark that a number's own form proves, if any. */
function markOf(digits: string): Decimal | undefined {
  const [point, comma] = [digits.lastIndexOf('.'), digits.lastIndexOf(',')];
  if (point === comma || AMBIGUOUS.test(digits)) return undefined;
  const isRepeated = digits.indexOf(point > comma ? '.' : ',') < Math.max(point, comma);
  return point > comma !== isRepeated ? 'point' : 'comma';
}

/** The decimal mark that most of these cells prove. */
export function decimalOf(columns: readonly Cells[]): Decimal | undefined {
  const votes = { point: 0, comma: 0 };
  for (const cells of columns) {
    for (let row = 0; row < cells.length && votes.point + votes.comma < 200; row++) {
      const cell = cells[row];
      const mark = typeof cell === 'string' && markOf(undress(cell)?.digits ?? '');
      if (mark) votes[mark]++;
    }
  }
  if (votes.point === votes.comma) return undefined;
  return votes.point > votes.comma ? 'point' : 'comma';
}

export interface NumberStyle {
  readonly path: string;
  readonly decimal?: Decimal;
  readonly delimiter?: string;
}

function parseNumber(text: string, style: NumberStyle): number {
  if (style.decimal === 'point') {
    const plain = Number(text);
    if (plain !== 0 && Number.isFinite(plain)) return plain;
  }
  const number = undress(text);
  if (!number) return Number.NaN;
  const { sign, digits } = number;
  let mark = markOf(digits) ?? style.decimal;
  if (!mark && AMBIGUOUS.test(digits)) {
    if (digits.includes(',') || style.delimiter === ';') {
      const cause = `${style.path}: "${text}" may hold a decimal mark or a thousands mark. Give --decimal point or --decimal comma.`;
      throw ask(cause, '--decimal', style.delimiter === ';' ? 'comma' : 'point');
    }
    mark = 'point';
  }
  return sign * Number(mark === 'comma' ? digits.replaceAll('.', '').replace(',', '.') : digits.replaceAll(',', ''));
}

/** A column as numbers, with NaN for whatever is blank or no number. */
export function toNumbers(cells: Cells, style: NumberStyle): Float64Array {
  const numbers = new Float64Array(cells.length);
  for (let row = 0; row < numbers.length; row++) {
    const cell = cells[row];
    if (typeof cell === 'number') numbers[row] = cell;
    else if (typeof cell === 'bigint') numbers[row] = Number(cell);
    else numbers[row] = typeof cell === 'string' ? parseNumber(cell, style) : Number.NaN;
  }
  return numbers;
}

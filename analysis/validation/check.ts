// One way of holding the twin against its records, and how it is put into words.
import { fixed } from '../../shared/look/numbers.ts';

export interface Check {
  readonly name:
    | 'served'
    | 'onShift'
    | 'occupied'
    | 'emptyKm'
    | 'gap'
    | 'hop'
    | 'gapByPlace'
    | 'wait'
    | 'waitSpread'
    | 'waitByPlace'
    | 'waitByHour'
    | 'cancelled';
  readonly label: string;
  readonly outcome: 'match' | 'miss' | 'unsupported';
  /** False if the import gave the twin the answer, or fitted it to it. Such a match proves little. */
  readonly independent: boolean;
  /** Each side's total or mean, in `unit`. The records' is null if they cannot support the check. */
  readonly records: number | null;
  readonly twin: number | null;
  readonly unit: 'trips' | 'vehicles' | 'share' | 'minutes' | 'km';
  /** How far apart the sides are, and how far they may be. */
  readonly error: number | null;
  readonly limit: number;
  readonly errorIs: 'relative' | 'difference' | 'distance';
  /** What the check rests on, or what the records lack for it. */
  readonly remark: string;
  /** True if `records` is no record, but a figure that the import was given. */
  readonly isGiven?: boolean;
  /** For a miss: whether the error is at most a quarter above its limit, and what to try. */
  readonly isNear?: boolean;
  readonly advice?: string;
}

/** A check before it is judged. `basis` is its remark if it can be made, and `lacks` if it cannot. */
export type Measured = Omit<Check, 'outcome' | 'remark'> & { readonly basis: string; readonly lacks: string };

/** Two samples of one distribution, of n each, are this over √n apart at most, 19 times in 20. */
export const CHANCE_DISTANCE = 1.92;

/** These hold the same means as another check, and compare something else. */
const REPEATS_MEANS: readonly Check['name'][] = ['gapByPlace', 'waitSpread', 'waitByPlace', 'waitByHour'];

/** The records' figure, the twin's, the error and its limit, as a table shows them. */
export function figuresOf({ name, records, twin, unit, error, limit, errorIs }: Check): string[] {
  const errors = [error, error === null ? null : limit].map((value) => formatError(value, errorIs));
  const amounts = [records, twin].map((value) => (REPEATS_MEANS.includes(name) ? '' : formatAmount(value, unit)));
  return [...amounts, ...errors];
}

function formatAmount(value: number | null, unit: Check['unit']): string {
  if (value === null) return '–';
  if (unit === 'share') return `${fixed(100 * value, 1)}%`;
  return unit === 'minutes' ? `${fixed(value, 1)} min` : unit === 'km' ? `${fixed(value, 2)} km` : fixed(value);
}

function formatError(value: number | null, kind: Check['errorIs']): string {
  if (value === null) return '–';
  return kind === 'distance' ? fixed(value, 3) : `${fixed(100 * value, 1)}${kind === 'relative' ? '%' : ' points'}`;
}

/** A miss in a few words. */
export function describeMiss(check: Check): string {
  const [records, twin, error, limit] = figuresOf(check);
  const kind = check.errorIs === 'distance' ? 'distance between the distributions' : 'error';
  const comparesMeans = check.errorIs !== 'distance' && check.name !== 'onShift' && !REPEATS_MEANS.includes(check.name);
  const figures = comparesMeans ? ` ${twin} against ${records} ${check.isGiven ? 'given' : 'recorded'}` : '';
  return `${check.label.toLowerCase()}${figures} (${kind} ${error}, limit ${limit})`;
}

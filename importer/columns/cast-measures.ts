import type { Casting } from './casting.ts';
import { notServedIn } from './outcomes.ts';
import type { Role } from './roles.ts';
import { type Column, median } from './sample.ts';
import { currencyIn, durationUnitOf } from './units.ts';

function isAmount(column: Column): boolean {
  if (column.is('empty')) return true;
  return (
    (column.isNumeric || !column.is('moment', 'date', 'point')) &&
    column.filled.some((cell) => /\p{Nd}/u.test(String(cell)))
  );
}

/** Finds every role but times and places. Returns those that only a word in a longer name points to. */
export function castMeasures(casting: Casting): Role[] {
  for (const role of ['duration', 'distance', 'emptyDistance', 'pay'] as const)
    casting.cast(role, casting.named(role), isAmount);
  casting.cast('vehicle', casting.named('vehicle'));
  const ofRide = (): Column[] =>
    casting.free.filter(
      (column) =>
        !column.says('aside', 'id', 'cancelled') &&
        column.says('from') === column.says('to') &&
        column.filled.length > 0 &&
        isAmount(column) &&
        median(column.numbers) !== 0,
    );
  castFare(casting, ofRide());
  const plain = (): Column[] =>
    ofRide().filter((column) => !column.says('fare') && !/\b(per|rate|fee)\b/i.test(column.name.replaceAll('_', ' ')));
  const byWords = (['distance', 'duration'] as const).filter((role) =>
    casting.cast(
      role,
      plain(),
      (column) =>
        column.says(role) ||
        (role === 'duration' && column.says('trip') && (column.says('time') || durationUnitOf(column.name))),
    ),
  );
  casting.cast(
    'vehicle',
    casting.free,
    (column) => column.says('vehicle') && column.says('id') && !column.says('part', 'cancelled'),
  );
  castLabels(casting);
  return byWords;
}

/** What the passenger paid for the ride. A base fare is only its first part, so any other comes before it. */
function castFare(casting: Casting, ofRide: readonly Column[]): void {
  const worded = ofRide.filter(
    (column) =>
      (column.says('fare') || currencyIn(column.name) || currencyIn(String(column.filled[0]))) &&
      !column.says('part', 'distance', 'duration', 'time', 'currency') &&
      isVaried(column),
  );
  const named = casting.named('fare').filter(isAmount);
  const [totals, bases] = [
    worded.filter((column) => column.says('total')),
    worded.filter((column) => column.says('base')),
  ];
  const whole = worded.filter((column) => column.says('fare') && !column.says('base'));
  const factors = casting.free.filter((column) => column.says('surge') && column.is('number'));
  const isSurged = (total: Column, fare: Column): boolean =>
    factors.some(({ numbers }) => {
      const errors = numbers.map((factor, row) =>
        factor > 1 ? Math.abs(total.numbers[row] / (factor * fare.numbers[row]) - 1) : Number.NaN,
      );
      return median(errors) < 0.02;
    });
  const surged = named[0] ? totals.filter((total) => isSurged(total, named[0])) : [];
  const unnamed = worded.filter((column) => !column.says('fare'));
  casting.cast('fare', [...surged, ...named, ...totals, ...whole, ...bases, ...(unnamed.length === 1 ? unnamed : [])]);
}

/** A fee is the same for most rides, and a fare is not. */
function isVaried({ numbers }: Column): boolean {
  const [amounts, middle] = [numbers.filter((amount) => amount > 0), median(numbers)];
  return (
    amounts.length > 0 &&
    (amounts.length < 20 || amounts.filter((amount) => amount === middle).length < 0.7 * amounts.length)
  );
}

function castLabels(casting: Casting): void {
  const distinct = ({ filled }: Column): number => new Set(filled).size;
  casting.cast('tripId', casting.named('tripId'), (column) => distinct(column) > column.filled.length / 4);
  const texts = casting.free.filter((column) => column.is('text'));
  casting.cast('currency', texts, (column) => column.says('currency'));
  casting.cast(
    'city',
    casting.free,
    (column) => column.says('city') && !column.side && /^\W*\w+(\W|_)*(name|id)?\W*$/i.test(column.name),
  );
  const [status] = casting.free
    .filter(
      (column) =>
        !/pay/i.test(column.name) &&
        !column.says('fare', 'place') &&
        !/\b(fee|rate|policy|count)/i.test(column.name.replaceAll('_', ' ')),
    )
    .filter(
      (column) =>
        column.says('status', 'cancelled') ||
        (column.says('served', 'completed') && distinct(column) <= 2) ||
        (column.is('text') && distinct(column) <= 12),
    )
    .map((column) => ({ column, count: notServedIn(column) }))
    .filter(
      ({ column, count }) =>
        (count > 0 || (column.says('status') && column.is('text') && !column.side)) && count < 0.98 * column.all.length,
    )
    .sort((a, b) => b.count - a.count || Number(b.column.says('status')) - Number(a.column.says('status')));
  casting.cast('status', [status?.column]);
}

/** Where no name tells: the one column left that grows with the ride and has the form of money. */
export function guessFare(casting: Casting, lengths: Float64Array): void {
  const middle = median(lengths);
  const grows = ({ numbers }: Column): boolean =>
    median(numbers.filter((_, row) => lengths[row] >= middle)) >
    1.15 * median(numbers.filter((_, row) => lengths[row] < middle));
  const left = casting.free.filter(
    (column) => column.is('number') && grows(column) && !column.filled.some((cell) => /[.,]\d{3}/.test(String(cell))),
  );
  if (left.length === 1) casting.cast('fare', left);
}

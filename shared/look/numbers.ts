/** With thousands marked and a true minus sign. What rounds to zero has no sign. */
export function fixed(value: number, decimals = 0): string {
  return format(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: 'negative' });
}

/** Like `fixed`, for a change. */
export function signed(value: number, decimals = 0): string {
  return format(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: 'exceptZero' });
}

/** As short as an axis needs it: 0.25, 1,500 or 620K. The `largest` value on the axis sets the style for all. */
export function brief(value: number, largest = value): string {
  const notation = Math.abs(largest) >= 10_000 ? 'compact' : 'standard';
  return format(value, { notation, maximumSignificantDigits: 5, signDisplay: 'negative' });
}

function format(value: number, options: Intl.NumberFormatOptions): string {
  return value.toLocaleString('en-US', options).replace('-', '−');
}

/** About `count` round values whose first and last enclose the range. */
export function roundTicks(least: number, most: number, count = 5): number[] {
  const span = most - least > 1e-9 * Math.abs(most) ? most - least : Math.abs(most) || 1;
  const power = 10 ** Math.floor(Math.log10(span / count));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= span / count - 1e-12) ?? 10);
  const first = Math.floor(least / step + 1e-9);
  const last = Math.max(first + 1, Math.ceil(most / step - 1e-9));
  return Array.from({ length: last - first + 1 }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

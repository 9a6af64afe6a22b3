import { z } from 'zod';
import type { Prices } from './solve.ts';

const memoSchema = z.object({ step: z.int(), prices: z.record(z.string(), z.array(z.number())) });

/** A solve's prices as a memo. Three digits start the next solve as well as sixteen, and keep the log small. */
export function rememberPrices(step: number, prices: Prices): z.infer<typeof memoSchema> {
  const rounded = Object.entries(prices).map(([fleet, values]) => {
    const column = Array.from(values);
    const largest = column.reduce((most, price) => Math.max(most, Math.abs(price)), 1e-6);
    const scale = 10 ** (2 - Math.floor(Math.log10(largest)));
    return [fleet, column.map((price) => Math.round(price * scale) / scale)];
  });
  return { step, prices: Object.fromEntries(rounded) };
}

/** The prices in a memo, moved forward to this step. The horizon's new last steps repeat the old last one. */
export function recallPrices(memo: unknown, step: number, zones: number): Prices {
  const stored = memoSchema.safeParse(memo).data;
  if (!stored) return {};
  const shift = (step - stored.step) * zones;
  return Object.fromEntries(
    Object.entries(stored.prices).map(([fleet, values]) => [
      fleet,
      values.map((_, at) => values[at + shift] ?? values[values.length - zones + (at % zones)]),
    ]),
  );
}

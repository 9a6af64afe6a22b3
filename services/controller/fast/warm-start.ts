import * as z from 'zod';
import { check } from '../../../shared/validate.ts';
import type { Prices } from './solve.ts';

const fleetMemo = z.object({ unit: z.number(), base64: z.string() });
const memoSchema = z.object({ step: z.int(), prices: z.record(z.string(), fleetMemo) });

/** Prices to one part in so many start the next solve as well as exact ones, and each fits a byte. */
const LEVELS = 127;

/** A solve's prices as a memo, which is stored and sent at every step. */
export function rememberPrices(step: number, prices: Prices): z.infer<typeof memoSchema> {
  const packed = Object.entries(prices).map(([fleet, values]) => {
    let largest = 1e-6;
    for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
    const unit = largest / LEVELS ** 2;
    // The scale is quadratic, so that it is finest near zero.
    const levels = new Int8Array(values.length);
    for (let at = 0; at < values.length; at++) {
      levels[at] = Math.sign(values[at]) * Math.round(Math.sqrt(Math.abs(values[at]) / unit));
    }
    return [fleet, { unit, base64: Buffer.from(levels.buffer).toString('base64') }];
  });
  return { step, prices: Object.fromEntries(packed) };
}

/** The prices in a memo, moved forward to this step. The horizon's new last steps repeat the old last one. */
export function recallPrices(memo: unknown, step: number, zones: number): Prices {
  const stored = check(memoSchema, memo).data;
  if (!stored) return {};
  const shift = (step - stored.step) * zones;
  const unpacked = Object.entries(stored.prices).map(([fleet, { unit, base64 }]) => {
    const levels = new Int8Array(Buffer.from(base64, 'base64'));
    const values = new Float64Array(levels.length);
    for (let at = 0; at < values.length; at++) {
      const level = levels[at + shift < levels.length ? at + shift : levels.length - zones + (at % zones)];
      values[at] = unit * level * Math.abs(level);
    }
    return [fleet, values];
  });
  return Object.fromEntries(unpacked);
}

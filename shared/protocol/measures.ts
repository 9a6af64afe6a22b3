import * as z from 'zod';
import { MEASURE_KEYS, MEASURES, type MeasureKey } from './measure-table.ts';

const fields = MEASURE_KEYS.map((key) => {
  const { meaning, isAddedLater } = MEASURES[key];
  return [key, (isAddedLater ? z.number().default(0) : z.number()).describe(meaning)];
});

export const measuresSchema = z.object(Object.fromEntries(fields) as Record<MeasureKey, z.ZodNumber>);

export type { Measures } from './measure-table.ts';

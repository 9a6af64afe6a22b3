import { MEASURES, type Measure, type MeasureKey, unitOf } from '../../shared/protocol/measure-table.ts';

/** A measure as reports and studies show it, in one currency. */
export interface ShownMeasure extends Measure {
  readonly key: MeasureKey;
  /** The unit of a difference. */
  readonly changeUnit: string;
}

export function shownMeasure(key: MeasureKey, currency: string): ShownMeasure {
  const { decimals, reportDecimals = decimals } = MEASURES[key];
  const unit = unitOf(key, currency);
  const changeUnit = unit === '%' ? 'percentage points' : unit;
  return { ...MEASURES[key], key, unit, changeUnit, decimals: reportDecimals };
}

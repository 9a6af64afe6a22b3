import type { Measures } from '../../shared/protocol/measures.ts';

/** How a measure is shown: its value times `factor`, in `unit`. */
export interface ShownMeasure {
  readonly key: keyof Measures;
  readonly title: string;
  readonly unit: string;
  /** The unit of a difference. */
  readonly changeUnit: string;
  readonly factor: number;
  readonly decimals: number;
}

export function shownMeasure(key: keyof Measures, title: string, unit: string, decimals: number): ShownMeasure {
  const [factor, changeUnit] = unit === '%' ? [100, 'percentage points'] : [1, unit];
  return { key, title, unit, changeUnit, factor, decimals };
}

/** The paper's six measures, and the drivers' earnings. */
export function headlineMeasures(currency: string): ShownMeasure[] {
  return [
    shownMeasure('systemEarnings', 'System earnings', currency, 0),
    shownMeasure('operatorProfit', 'Operator profit', currency, 0),
    shownMeasure('acceptanceRate', 'Acceptance rate', '%', 1),
    shownMeasure('meanWaitMinutes', 'Mean wait', 'minutes', 2),
    shownMeasure('utilisation', 'Utilisation', '%', 1),
    shownMeasure('emptyKm', 'Empty driving', 'km', 0),
    shownMeasure('driverEarningsPerHour', 'Driver earnings', `${currency} per driver-hour`, 2),
  ];
}

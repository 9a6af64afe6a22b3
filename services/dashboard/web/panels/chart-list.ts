import type { StepRow } from '../../../../shared/store/tables.ts';

export interface Line {
  readonly label: string;
  readonly colour: 'av' | 'hv' | 'third' | 'ink';
  read(row: StepRow): number | null;
}

export interface ChartPlan {
  readonly title: string;
  /** `¤` stands for the run's currency. */
  readonly unit: string;
  readonly meaning: string;
  readonly decimals: number;
  /** Its meaning then ends without a full stop, as a mark may follow. */
  readonly isWait?: true;
  readonly lines: readonly Line[];
}

type Column = { [Key in keyof StepRow]-?: StepRow[Key] extends number | null | undefined ? Key : never }[keyof StepRow];

const line = (label: string, colour: Line['colour'], column: Column, factor = 1): Line => ({
  label,
  colour,
  read: (row) => (typeof row[column] === 'number' ? factor * row[column] : null),
});
const byFleet = (avs: Column, hvs: Column): Line[] => [line('AVs', 'av', avs), line('Drivers', 'hv', hvs)];
const chart = (title: string, unit: string, meaning: string, lines: Line[], decimals = 0): ChartPlan => ({
  title,
  unit,
  meaning,
  lines,
  decimals,
});

export const CHARTS: readonly ChartPlan[] = [
  chart('Requests', 'a step', 'Matched to each fleet, or given up unserved.', [
    ...byFleet('served_by_avs', 'served_by_hvs'),
    line('Gave up', 'third', 'gave_up'),
  ]),
  chart('Idle', 'vehicles', 'Free to be matched as the step ends.', byFleet('idle_avs', 'idle_hvs')),
  chart('Earnings', '¤ a step', 'Fares or pay, less costs.', [
    line('System', 'ink', 'system_earnings'),
    line('Operator', 'third', 'operator_profit'),
    line('Drivers', 'hv', 'driver_earnings'),
  ]),
  {
    ...chart(
      'Mean wait',
      'min',
      'From request to pickup, of those served',
      [line('Wait', 'ink', 'mean_wait_minutes')],
      1,
    ),
    isWait: true,
  },
  chart('Solver time', 'ms', "Spent on the step's plan.", [line('Time', 'ink', 'solve_ms')]),
  chart('Proved gap', '%', 'The most that the plan can be short of the best.', [line('Gap', 'ink', 'gap', 100)], 2),
  chart('Occupied', 'vehicles', 'With a passenger aboard.', byFleet('occupied_avs', 'occupied_hvs')),
  chart('Fares', '¤ a step', 'Of the requests matched in the step.', byFleet('av_fares', 'hv_fares')),
  chart('Distance', 'km a step', 'Of the drives begun in the step.', [
    ...byFleet('av_km', 'hv_km'),
    line('Empty', 'third', 'empty_km'),
  ]),
];

/** For runs whose rides have stages. */
export const CANCELLED_CHART: ChartPlan = chart(
  'Cancelled',
  'a step',
  'Of those who gave up, counted when they were matched.',
  [line('Cancelled', 'third', 'cancelled')],
);

/** For runs with electric AVs. */
export const CHARGING_CHARTS: readonly ChartPlan[] = [
  chart('Charge', '% of a battery', 'What the AVs hold, less the drives under way.', [
    line('Mean', 'av', 'mean_charge', 100),
    line('Lowest', 'third', 'lowest_charge', 100),
  ]),
  chart('Depots', 'AVs', 'At a plug, or waiting for one.', [
    line('Plugs in use', 'av', 'plugs_in_use'),
    line('Waiting', 'third', 'plug_queue'),
  ]),
];

import { sum } from '../../shared/collections.ts';
import { fixed } from '../../shared/look/numbers.ts';
import { MEASURES } from '../../shared/protocol/measure-table.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { type Hour, hopsOf, type Sides, waitsOf } from './comparison.ts';
import { distanceBetween, errorByPlace, inWholeSteps, meanOf, type Square } from './scores.ts';

/** One way of holding the twin against the records. */
export interface Check {
  readonly name: 'served' | 'onShift' | 'occupied' | 'emptyKm' | 'gap' | 'hop' | 'gapByPlace' | 'wait';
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
}

type Measured = Omit<Check, 'outcome' | 'remark'> & { readonly basis: string; readonly lacks: string };

/** Fewer gaps than this say little of their spread. */
const FEWEST_GAPS = 100;
/** Two samples of one distribution, of n each, are this over √n apart at most, 19 times in 20. */
const CHANCE_DISTANCE = 1.92;

export function checksOf(
  scenario: Scenario,
  sides: Sides,
  hours: readonly Hour[],
  squares: readonly Square[],
): Check[] {
  return [...totals(scenario, sides, hours), ...betweenTrips(scenario, sides, squares), waits(sides)].map(
    ({ basis, lacks, ...check }) => {
      if (check.error === null) return { ...check, records: null, outcome: 'unsupported', remark: lacks };
      return { ...check, outcome: check.error <= check.limit + 1e-9 ? 'match' : 'miss', remark: basis };
    },
  );
}

function lacking({ version }: Scenario, what: string): string {
  return version === 1
    ? 'The scenario has zones alone. Import the trips without --no-fit.'
    : `The records have no ${what}.`;
}

function totals(scenario: Scenario, { records, twin }: Sides, hours: readonly Hour[]): Measured[] {
  const apart = (
    key: 'occupiedShare' | 'emptyShare',
  ): Pick<Check, 'records' | 'twin' | 'error' | 'unit' | 'errorIs'> => ({
    records: records[key],
    twin: twin[key],
    error: records[key] === null ? null : Math.abs((twin[key] ?? 0) - records[key]),
    unit: 'share',
    errorIs: 'difference',
  });
  const working = (side: 'records' | 'twin'): number[] => hours.map((hour) => hour[side].onShift ?? 0);
  const shiftErrors = working('records').map((count, hour) => Math.abs(working('twin')[hour] - count));
  const noShifts = lacking(scenario, 'vehicle ids that give shifts');
  return [
    {
      name: 'served',
      label: 'Trips served',
      independent: !scenario.habits,
      records: records.trips.length,
      twin: twin.trips.length,
      unit: 'trips',
      error: Math.abs(twin.trips.length / records.trips.length - 1),
      limit: 0.03,
      errorIs: 'relative',
      basis: scenario.habits ? "The drivers' least pay was fitted to this." : 'Nothing was fitted to this.',
      lacks: '',
    },
    {
      name: 'onShift',
      label: 'Vehicles on shift, by hour',
      independent: false,
      records: meanOf(working('records')),
      twin: meanOf(working('twin')),
      unit: 'vehicles',
      error: records.onShift ? sum(shiftErrors) / (sum(working('records')) || 1) : null,
      limit: 0.1,
      errorIs: 'relative',
      basis: 'The twin is given the recorded shifts.',
      lacks: noShifts,
    },
    {
      name: 'occupied',
      label: 'Time with a passenger',
      independent: false,
      ...apart('occupiedShare'),
      limit: 0.05,
      basis: 'It follows from the shifts and the trips served.',
      lacks: noShifts,
    },
    {
      name: 'emptyKm',
      label: 'Empty share of km',
      independent: true,
      ...apart('emptyShare'),
      limit: 0.06,
      basis: 'The import never reads empty km.',
      lacks: lacking(scenario, 'empty distances'),
    },
  ];
}

function betweenTrips(scenario: Scenario, { records, twin }: Sides, squares: readonly Square[]): Measured[] {
  const few = `The records have ${records.gaps.length} consecutive trips, which is too few.`;
  const lacks = records.gaps.length === 0 ? lacking(scenario, 'vehicle ids that give shifts') : few;
  const unplaced = records.gaps.length >= FEWEST_GAPS && !scenario.zones.some((zone) => zone.spots);
  const noPoints = lacking(scenario, 'coordinates');
  const basis = "The day's own gaps and hops are not used in the fit.";
  const spread = (
    recorded: number[],
    simulated: number[],
    limit: number,
  ): Omit<Measured, 'name' | 'label' | 'unit'> => ({
    independent: true,
    records: meanOf(recorded),
    twin: meanOf(simulated),
    error: recorded.length >= FEWEST_GAPS ? distanceBetween(recorded, simulated) : null,
    limit: Math.max(limit, CHANCE_DISTANCE / Math.sqrt(Math.max(FEWEST_GAPS, recorded.length))),
    errorIs: 'distance',
    basis,
    lacks,
  });
  const [recorded, simulated] = [records, twin].map(({ gaps }) =>
    gaps.map((gap) => inWholeSteps(gap.minutes, scenario)),
  );
  const gaps = spread(recorded, simulated, 0.07);
  return [
    { name: 'gap', label: 'Gap between trips', unit: 'minutes', ...gaps },
    {
      name: 'hop',
      label: 'Hop between trips',
      unit: 'km',
      ...spread(unplaced ? [] : hopsOf(records.gaps), hopsOf(twin.gaps), 0.08),
      lacks: unplaced ? noPoints : lacks,
    },
    {
      name: 'gapByPlace',
      label: 'Gap by place',
      unit: 'minutes',
      ...gaps,
      error: squares.length > 0 && !unplaced && gaps.error !== null ? errorByPlace(squares) : null,
      limit: 0.2,
      errorIs: 'relative',
      lacks: unplaced ? noPoints : lacks,
    },
  ];
}

function waits({ records, twin }: Sides): Measured {
  const [recorded, simulated] = [records, twin].map(({ trips }) => meanOf(waitsOf(trips)));
  return {
    name: 'wait',
    label: MEASURES.meanWaitMinutes.label,
    independent: true,
    records: recorded,
    twin: simulated,
    unit: 'minutes',
    error: recorded ? Math.abs((simulated ?? 0) / recorded - 1) : null,
    limit: 0.25,
    errorIs: 'relative',
    basis: "The day's own waits are not used in the fit.",
    lacks: 'The records have no request times.',
  };
}

/** The records' figure, the twin's, the error and its limit, as a table shows them. */
export function figuresOf({ records, twin, unit, error, limit, errorIs }: Check): string[] {
  const errors = [error, error === null ? null : limit].map((value) => formatError(value, errorIs));
  return [formatAmount(records, unit), formatAmount(twin, unit), ...errors];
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
  return `${check.label.toLowerCase()} ${twin} against ${records} recorded (error ${error}, limit ${limit})`;
}

import { sum } from '../../shared/collections.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { adviceFor } from './advice.ts';
import { CHANCE_DISTANCE, type Check, type Measured } from './check.ts';
import { type Hour, hopsOf, type Sides } from './comparison.ts';
import { comparableMinutes, distanceBetween, errorByPlace, meanOf, type Square } from './scores.ts';
import { type WaitsInPlace, waitChecks } from './wait-checks.ts';

/** Fewer gaps than this say little of their spread. */
const FEWEST_GAPS = 100;
/** A miss is near if its error is within this multiple of its limit. */
const NEAR = 1.25;

export function checksOf(
  scenario: Scenario,
  sides: Sides,
  hours: readonly Hour[],
  places: { readonly squares: readonly Square[]; readonly waitsByPlace: readonly WaitsInPlace[] },
): Check[] {
  const measured = [
    ...totals(scenario, sides, hours),
    ...betweenTrips(scenario, sides, places.squares),
    ...waitChecks(scenario, sides, places.waitsByPlace),
  ];
  return measured.map(({ basis, lacks, ...check }): Check => {
    if (check.error === null) return { ...check, records: null, outcome: 'unsupported', remark: lacks };
    if (check.error <= check.limit + 1e-9) return { ...check, outcome: 'match', remark: basis };
    // The import warns of any miss of a given figure, so runs must too.
    const isNear = !check.isGiven && check.error <= NEAR * check.limit;
    return { ...check, outcome: 'miss', remark: basis, isNear, advice: adviceFor(check, scenario) };
  });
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
      // Who cancels is drawn by chance.
      limit: 0.03 + 2 * Math.sqrt((records.cancelledShare ?? 0) / records.trips.length),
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
      label: 'Shift time with a passenger',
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
  const basis = "The window's own gaps and hops are not used in the fit.";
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
    gaps.map((gap) => comparableMinutes(gap.minutes, scenario)),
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
      ...(scenario.fittedTo?.includes('hop') && {
        independent: false,
        basis: "The window's own trips showed whether drivers stand or cruise.",
      }),
    },
    {
      name: 'gapByPlace',
      label: 'Gap by place',
      unit: 'minutes',
      ...gaps,
      error: squares.length > 0 && !unplaced && gaps.error !== null ? errorByPlace(squares) : null,
      limit: 0.2,
      errorIs: 'relative',
      lacks: unplaced ? noPoints : gaps.error === null ? lacks : 'No square of 2 km has 30 recorded gaps.',
    },
  ];
}

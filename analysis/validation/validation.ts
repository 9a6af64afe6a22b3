import { InputError } from '../../shared/errors.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { AllHumanRun } from './all-human-run.ts';
import { type Check, describeMiss } from './check.ts';
import { checksOf } from './checks.ts';
import { type Hour, hoursOf, type Sides, sidesOf } from './comparison.ts';
import { gapsBySquare, type Square } from './scores.ts';
import { type WaitsInPlace, waitsByPlaceOf } from './wait-checks.ts';

/** A run with no AVs, held against its scenario's records. */
export interface Validation {
  readonly scenario: Scenario;
  readonly settings: Settings;
  readonly sides: Sides;
  readonly hours: readonly Hour[];
  readonly squares: readonly Square[];
  readonly waitsByPlace: readonly WaitsInPlace[];
  readonly checks: readonly Check[];
  readonly misses: readonly string[];
  /** Whether it misses one check only, and that by a little. */
  readonly isClose: boolean;
}

export function holdAgainstRecords(scenario: Scenario, settings: Settings, run: AllHumanRun): Validation {
  const sides = sidesOf(scenario, settings, run);
  if (sides.records.trips.length === 0) {
    throw new InputError(
      `"${scenario.name}" has no recorded trip from step ${settings.warmupSteps} to step ${settings.steps}. Run more steps.`,
    );
  }
  const hours = hoursOf(scenario, settings, sides);
  const squares = gapsBySquare(sides.records.gaps, sides.twin.gaps);
  const waitsByPlace = waitsByPlaceOf(scenario, sides);
  const checks = checksOf(scenario, sides, hours, { squares, waitsByPlace });
  const misses = checks.filter(({ outcome }) => outcome === 'miss').map(describeMiss);
  return { scenario, settings, sides, hours, squares, waitsByPlace, checks, misses, isClose: isClose(checks) };
}

function isClose(checks: readonly Check[]): boolean {
  const missed = checks.filter(({ outcome }) => outcome === 'miss');
  return missed.length === 1 && missed[0].isNear === true;
}

/** The conclusion, in a sentence or two. */
export function verdictOf(checks: readonly Check[]): string {
  const made = checks.filter(({ outcome }) => outcome !== 'unsupported');
  const missed = made.filter(({ outcome }) => outcome === 'miss');
  const independent = made.filter((check) => check.independent).length;
  const support = `The records support ${made.length} of the ${checks.length} checks, and ${independent || 'none'} of those ${independent > 1 ? 'are' : 'is'} independent of the fit.`;
  if (missed.length === 0) return `With no AVs, the twin matches its records. ${support}`;
  const labels = missed.map(({ label }) => label.toLowerCase()).join('; ');
  if (isClose(checks)) {
    return `With no AVs, the twin is close to its records. It passes every check but one, ${labels}, which is only just over its limit. ${support}`;
  }
  return `With no AVs, the twin misses its records in: ${labels}. Gains over that run may mislead. ${support}`;
}

/** A check's outcome and its weight as evidence, as a table shows them. */
export function standingOf({ outcome, independent, isNear }: Check): [outcome: string, evidence: string] {
  if (outcome === 'unsupported') return ['not checked', 'no records'];
  return [
    outcome === 'match' ? 'matches' : isNear ? 'near miss' : 'MISSES',
    independent ? 'independent' : 'not independent',
  ];
}

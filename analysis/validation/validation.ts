import { InputError } from '../../shared/errors.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { AllHumanRun } from './all-human-run.ts';
import { type Check, checksOf, describeMiss } from './checks.ts';
import { type Hour, hoursOf, type Sides, sidesOf } from './comparison.ts';
import { gapsBySquare, type Square } from './scores.ts';

/** A run with no AVs, held against its scenario's records. */
export interface Validation {
  readonly scenario: Scenario;
  readonly settings: Settings;
  readonly sides: Sides;
  readonly hours: readonly Hour[];
  readonly squares: readonly Square[];
  readonly checks: readonly Check[];
  readonly misses: readonly string[];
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
  const checks = checksOf(scenario, sides, hours, squares);
  const misses = checks.filter(({ outcome }) => outcome === 'miss').map(describeMiss);
  return { scenario, settings, sides, hours, squares, checks, misses };
}

/** The conclusion, in a sentence or two. */
export function verdictOf(checks: readonly Check[]): string {
  const made = checks.filter(({ outcome }) => outcome !== 'unsupported');
  const missed = made.filter(({ outcome }) => outcome === 'miss');
  const independent = made.filter((check) => check.independent).length;
  const support = `The records support ${made.length} of the ${checks.length} checks, and ${independent || 'none'} of those ${independent > 1 ? 'are' : 'is'} independent of the fit.`;
  if (missed.length === 0) return `With no AVs, the twin matches its records. ${support}`;
  const labels = missed.map(({ label }) => label.toLowerCase()).join('; ');
  return `With no AVs, the twin misses its records in: ${labels}. Gains over that run may mislead. ${support}`;
}

/** A check's outcome and its weight as evidence, as a table shows them. */
export function standingOf({ outcome, independent }: Check): [outcome: string, evidence: string] {
  if (outcome === 'unsupported') return ['not checked', 'no records'];
  return [outcome === 'match' ? 'matches' : 'MISSES', independent ? 'independent' : 'not independent'];
}

import { avsAreFree } from '../shared/domain/av-cost.ts';
import type { Mistakes } from '../shared/domain/mistakes.ts';
import { hasStages } from '../shared/domain/stages.ts';
import type { WorldState } from '../shared/domain/state.ts';
import { warningsFor } from '../shared/domain/warnings.ts';
import type { Measures } from '../shared/protocol/measures.ts';
import { hasCheckedWaits } from '../shared/scenario/check.ts';
import type { Settings } from '../shared/scenario/settings.ts';

/** What `run` and `replay` return, and print with `--json`. */
export interface RunResult extends Measures {
  /** The run's id in NATS subjects. */
  readonly run: string;
  /** The run file, if it was kept. */
  readonly file: string | null;
  readonly scenario: string;
  readonly synthetic: boolean;
  readonly currency: string;
  readonly finished: boolean;
  /** Steps done, warm-up included. */
  readonly steps: number;
  /** Equal for two runs only if all their steps went alike. */
  readonly stateHash: string;
  readonly settings: Settings;
  /** Whether `operatorProfit` bears no cost for having the run's AVs. */
  readonly avsAreFree: boolean;
  /** Whether the scenario's run with no AVs was held against recorded waits. If not, its waits rest on assumptions. */
  readonly waitsAreChecked: boolean;
  /** Present where the records had no fares, so that a tariff gave them. */
  readonly faresEstimated?: true;
  /** Whether rides are timed stage by stage, and not in whole steps. */
  readonly hasStages: boolean;
  /** `refusedDecisions`, by reason. */
  readonly refusals: Mistakes['refusals'];
  /** Reasons to doubt the measures, such as a scenario whose run with no AVs misses its records. */
  readonly warnings: readonly string[];
}

type RunFacts = Pick<WorldState, 'run' | 'scenario' | 'settings' | 'step' | 'ended' | 'stateHash' | 'mistakes'>;

export function resultOf(file: string | null, facts: RunFacts, measures: Measures): RunResult {
  const { run, scenario, settings, step, ended, stateHash } = facts;
  return {
    run,
    file,
    scenario: scenario.name,
    synthetic: scenario.synthetic ?? false,
    currency: scenario.currency,
    finished: ended,
    steps: step,
    stateHash,
    ...measures,
    settings,
    avsAreFree: avsAreFree(settings),
    waitsAreChecked: hasCheckedWaits(scenario),
    hasStages: hasStages(scenario, settings),
    refusals: facts.mistakes.refusals,
    ...(scenario.demand.faresEstimated && { faresEstimated: true }),
    warnings: [...facts.mistakes.warnings, ...warningsFor(scenario, settings, measures)],
  };
}

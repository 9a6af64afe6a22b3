import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { Imbalance } from '../../analysis/imbalance.ts';
import type { Result } from '../../services/worker/job.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { LocalRun } from '../local-run.ts';

/** One run of a sweep. */
export async function perform(scenario: Scenario, settings: Settings): Promise<Result> {
  const startMs = performance.now();
  const imbalance = new Imbalance(scenario.zones.length);
  const run = await LocalRun.start(scenario, settings, {}, (...seen) => imbalance.apply(...seen));
  for (; !run.isOver; await yieldToOthers()) await run.step();
  const seconds = (performance.now() - startMs) / 1000;
  const { warnings } = run.state.mistakes;
  return {
    stateHash: run.state.stateHash,
    measures: run.measures(),
    imbalance: imbalance.perHour(),
    seconds,
    ...(warnings.length > 0 && { warnings }),
  };
}

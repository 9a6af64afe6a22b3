import { type RunOptions, type RunResult, run, type Settings } from '../index.ts';
import { newYork, scratchPath } from './support/inputs.ts';
import { mixfleet } from './support/processes.ts';
import type { Report } from './support/report.ts';

/** What NATS and separate processes cost against one process, start-up aside. */
export default async function transport(report: Report): Promise<void> {
  const scenario = (await newYork('manhattan')) ?? 'small';
  const name = scenario === 'small' ? 'small' : 'Manhattan';
  await compare(report, `${name}, solved by HiGHS`, scenario, { solver: 'highs' });
  await compare(report, `${name}, default solver`, scenario, {});
  const whole = await mixfleet<RunResult>('run', scenario, '--bus', 'nats', '--out', scratchPath('transport.db'));
  report.atMost('Largest process over NATS', whole.peakMiB, 1024, 'MiB');
}

async function compare(report: Report, name: string, scenario: string, settings: Partial<Settings>): Promise<void> {
  const memory = await timeSteps({ scenario, settings, bus: 'memory' });
  const nats = await timeSteps({ scenario, settings, bus: 'nats' });
  report.note(`${name}: in one process`, memory.seconds, 's');
  report.note('  over NATS', nats.seconds, 's');
  report.atMost('  NATS against one process', nats.seconds / memory.seconds, 1.3, 'times');
  report.holds('  both end on one hash', memory.stateHash === nats.stateHash);
}

/** From the end of the first step, in which each service loads the scenario, to the end of the last. */
async function timeSteps(options: RunOptions): Promise<{ seconds: number; stateHash: string }> {
  const ends: number[] = [];
  const { stateHash } = await run({
    ...options,
    onProgress: ({ step }) => {
      ends[step] ??= performance.now();
    },
  });
  return { seconds: (ends[ends.length - 1] - ends[1]) / 1000, stateHash };
}

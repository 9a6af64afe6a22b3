import { type RunResult, run } from '../index.ts';
import { newYork, scratchPath } from './support/inputs.ts';
import { mixfleet } from './support/processes.ts';
import type { Report } from './support/report.ts';

/** What NATS and separate processes cost against one process. */
export default async function transport(report: Report): Promise<void> {
  const scenario = (await newYork('manhattan')) ?? 'small';
  const name = scenario === 'small' ? 'small' : 'Manhattan';
  const [memory, nats] = [await timeSteps(scenario, 'memory'), await timeSteps(scenario, 'nats')];
  report.note(`${name} in one process, start-up aside`, memory.seconds, 's');
  report.note(`${name} over NATS, start-up aside`, nats.seconds, 's');
  report.atMost('NATS against one process', nats.seconds / memory.seconds, 1.3, 'times');
  report.holds('Both end on one hash', memory.stateHash === nats.stateHash);
  const whole = await mixfleet<RunResult>('run', scenario, '--bus', 'nats', '--out', scratchPath('transport.db'));
  report.atMost('Largest process over NATS', whole.peakMiB, 1024, 'MiB');
}

/** From the end of the first step, in which each service loads the scenario, to the end of the last. */
async function timeSteps(scenario: string, bus: 'memory' | 'nats'): Promise<{ seconds: number; stateHash: string }> {
  const ends: number[] = [];
  const { stateHash } = await run({
    scenario,
    bus,
    onProgress: ({ step }) => {
      ends[step] ??= performance.now();
    },
  });
  return { seconds: (ends[ends.length - 1] - ends[1]) / 1000, stateHash };
}

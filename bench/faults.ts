import { times } from '../shared/collections.ts';
import { runWithKills, timelessTables, VICTIMS } from '../test/support/kills.ts';
import { scratchPath } from './support/inputs.ts';
import { mixfleet } from './support/processes.ts';
import type { Report } from './support/report.ts';

const KILLS = 200;
const KILLS_IN_RUN = 20;
const STEPS = 150;
const RUN = ['small', '--steps', `${STEPS}`, '--fleet', '100'];
/** A run spends most of its time waiting for a restart, so two go side by side. */
const LANES = 2;

/** Whether SIGKILLs at random moments leave any trace in a run's result. */
export default async function faults(report: Report): Promise<void> {
  const calm = scratchPath('calm.db');
  const { result } = await mixfleet<{ stateHash: string }>('run', ...RUN, '--bus', 'memory', '--out', calm);
  const tables = timelessTables(calm);
  const startMs = performance.now();
  const killed: { victim: string; step: number }[] = [];
  let [runs, planned, differing, leftBehind] = [0, 0, 0, 0];
  const lane = async (): Promise<void> => {
    while (planned < KILLS && runs < KILLS / 2) {
      const seed = ++runs;
      const kills = Math.min(KILLS_IN_RUN, KILLS - planned);
      planned += kills;
      const file = scratchPath(`faults-${seed}.db`);
      const ordeal = await runWithKills(RUN, file, seed, kills, 0.6);
      const inTime = ordeal.killed.filter(({ step }) => step < STEPS);
      planned -= kills - inTime.length;
      killed.push(...inTime);
      leftBehind += ordeal.leftBehind;
      const sameHash = ordeal.code === 0 && JSON.parse(ordeal.stdout).stateHash === result.stateHash;
      if (sameHash && timelessTables(file) === tables) continue;
      differing++;
      console.error(`Seed ${seed} ended otherwise, with exit code ${ordeal.code}:\n${ordeal.stderr}`);
    }
  };
  await Promise.all(times(LANES, lane));
  report.atLeast(`SIGKILLs before the last step, in ${runs} runs`, killed.length, KILLS);
  for (const name of VICTIMS) report.note(`  of ${name}`, killed.filter(({ victim }) => victim === name).length);
  report.note('  after the first step', killed.filter(({ step }) => step > 0).length);
  report.atMost('Runs whose hash or tables differ from the undisturbed run', differing, 0);
  report.atMost('Processes left behind', leftBehind, 0);
  report.note('Time', (performance.now() - startMs) / 1000, 's');
}

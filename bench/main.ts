import { cpus, totalmem } from 'node:os';
import { didYouMean } from '../shared/errors.ts';
import { Report } from './support/report.ts';

type Benchmark = () => Promise<{ default: (report: Report) => Promise<void> }>;

const BENCHMARKS: Record<string, Benchmark> = {
  'closed-loop': () => import('./closed-loop.ts'),
  city: () => import('./city.ts'),
  scale: () => import('./scale.ts'),
  transport: () => import('./transport.ts'),
  dashboard: () => import('./dashboard.ts'),
  solver: () => import('./solver.ts'),
  release: () => import('./release.ts'),
  workers: () => import('./workers.ts'),
  amod: () => import('./amod.ts'),
  python: () => import('./python.ts'),
  relaxation: () => import('./relaxation.ts'),
  import: () => import('./import.ts'),
  twin: () => import('./twin.ts'),
  streets: () => import('./streets.ts'),
  validation: () => import('./validation.ts'),
  waits: () => import('./waits.ts'),
  stages: () => import('./stages.ts'),
  dispatch: () => import('./dispatch.ts'),
  faults: () => import('./faults.ts'),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`Unknown benchmark "${unknown}". ${didYouMean(unknown, Object.keys(BENCHMARKS))}`);
  process.exit(2);
}

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${memory}, Node ${process.version}`);
const report = new Report();
for (const name of names) {
  console.log(`\n${name}`);
  await (await BENCHMARKS[name]()).default(report);
}
console.log(report.missed === 0 ? '\nEvery target was met.' : `\nTargets missed: ${report.missed}.`);
process.exitCode = report.missed === 0 ? 0 : 1;

import { join, parse } from 'node:path';
import type { Command } from '../command.ts';
import { addRunOptions, type RunFlags, runAndPrint } from '../run-options.ts';

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run a scenario, keeping every event in a run file')
    .argument('<scenario>', 'a scenario file, or a built-in synthetic city: singapore, singapore-central or small')
    .option('--out <run.db>', 'the run file to write (default: a new file in runs/)')
    .option('--force', 'replace the run file if it exists')
    .option('--run <id>', "the run's id in subjects and routes (default: a random one)");
  addRunOptions(command)
    .examples(
      'mixfleet run singapore --controller stackelberg --av-share 0.4 --out run.db',
      'mixfleet run small --pace 60 --open-end --dashboard --out live.db',
    )
    .action(async (scenario: string, flags: RunFlags & { out?: string; force?: boolean; run?: string }) => {
      const { run } = await import('../../api/run.ts');
      const { out = newFileName(scenario), force, run: runId } = flags;
      await runAndPrint(out, flags, (options) => run({ ...options, scenario, out, force, runId }));
    });
}

function newFileName(scenario: string): string {
  const stamp = new Date().toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-');
  return join('runs', `${parse(scenario).name}-${stamp}.db`);
}

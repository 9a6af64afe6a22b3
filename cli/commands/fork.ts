import type { Command } from '../command.ts';
import { wholeNumber } from '../options.ts';
import { addRunOptions, type RunFlags, runAndPrint } from '../run-options.ts';

export function addForkCommand(program: Command): void {
  const command = program
    .command('fork')
    .description('branch a finished or running twin at a step, with other settings')
    .argument('<run.db>', "the parent's run file, which is only read")
    .requiredOption('--at <step>', 'the first step that the fork plays itself', wholeNumber('--at'))
    .requiredOption('--out <new.db>', 'the run file to write')
    .option('--force', 'replace that file if it exists')
    .option('--run <id>', "the fork's id in subjects and routes (default: a random one)");
  addRunOptions(command)
    .examples('mixfleet fork run.db --at 60 --controller greedy --out greedy.db')
    .action(async (parent: string, flags: RunFlags & { at: number; out: string; force?: boolean; run?: string }) => {
      const { fork } = await import('../../api/fork.ts');
      const { at, out, force, run: runId } = flags;
      await runAndPrint(out, flags, (options) => fork(parent, { ...options, at, out, force, runId }));
    });
}

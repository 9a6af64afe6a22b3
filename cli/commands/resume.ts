import type { Command } from '../command.ts';
import { addRunOptions, type RunFlags, runAndPrint } from '../run-options.ts';

export function addResumeCommand(program: Command): void {
  const command = program
    .command('resume')
    .description('carry a stopped run on from its last stored step; settings that you give change from there')
    .argument('<run.db>', 'a run file');
  addRunOptions(command)
    .examples('mixfleet resume run.db')
    .action(async (file: string, flags: RunFlags) => {
      const { resume } = await import('../../api/resume.ts');
      await runAndPrint(file, flags, (options) => resume(file, options));
    });
}

import { Option } from 'commander';
import { interruption } from '../../runtime/interrupt.ts';
import type { Command } from '../command.ts';
import { jobsOption } from '../options.ts';
import { plain, printResult, say } from '../output.ts';

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .description('perform the runs that sweeps queue on a NATS server, until stopped (see docs/sweeps.md)')
    .addOption(new Option('--nats <url>', 'the NATS server').env('NATS_URL').default('nats://127.0.0.1:4222'))
    .addOption(jobsOption())
    .examples('mixfleet worker --nats nats://127.0.0.1:4222 --jobs 4')
    .action(async (flags: { nats: string; jobs?: number; json?: boolean }) => {
      const { worker } = await import('../../api/worker.ts');
      const counts = await worker({ ...flags, signal: interruption(), onNote: (line) => say(plain(line)) });
      printResult(flags.json, counts, () => `${counts.performed} runs performed, ${counts.failed} failed`);
    });
}

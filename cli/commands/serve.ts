import type { ServeOptions } from '../../api/serve.ts';
import { interruption, untilAborted } from '../../runtime/interrupt.ts';
import type { Command } from '../command.ts';
import { portFrom } from '../options.ts';
import { printResult, say } from '../output.ts';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('serve the dashboard for run files, finished or under way')
    .argument('<run.db...>', 'run files')
    .option('--host <address>', 'where to listen (default: 127.0.0.1)')
    .option('--port <number>', 'the port (default: any that is free)', portFrom)
    .option('--nats <url>', 'the NATS server of runs that are under way, unless it is a private one')
    .examples('mixfleet serve run.db greedy.db --port 8080')
    .action(async (files: string[], flags: ServeOptions & { json?: boolean }) => {
      const { serve } = await import('../../api/serve.ts');
      const signal = interruption();
      const { url, stop } = await serve(files, flags);
      say(`Dashboard: ${url}\nPress Ctrl-C to stop.`);
      if (flags.json) printResult(true, { url }, () => '');
      await untilAborted(signal).finally(stop);
    });
}

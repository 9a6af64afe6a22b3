import { join, parse } from 'node:path';
import type { Command } from 'commander';
import { interruption } from '../interrupt.ts';
import { example, jsonOption, oneOf } from '../options.ts';
import { printResult, say } from '../output.ts';
import { ProgressBar } from '../progress.ts';
import { formatResult } from '../result-table.ts';
import { addSettingOptions, type SettingFlags, settingsFrom } from '../setting-options.ts';
import { findNatsServer } from '../twin/nats-server.ts';
import type { TransportOptions } from '../twin/transport.ts';

interface Flags extends SettingFlags, TransportOptions {
  readonly out?: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run a scenario, keeping every event in a run file')
    .argument('<scenario>', 'a scenario file, or a built-in synthetic city: singapore, singapore-central or small')
    .option('--out <run.db>', 'the run file to write (default: a new file in runs/)')
    .option('--force', 'replace the run file if it exists');
  addSettingOptions(command)
    .option('--bus <kind>', 'nats (the default, if a server is installed) or memory', oneOf('bus', ['nats', 'memory']))
    .option('--nats <url>', 'use this NATS server in place of a private one')
    .addOption(jsonOption())
    .addHelpText('after', example('mixfleet run singapore --controller stackelberg --av-share 0.4 --out run.db'))
    .action(async (scenario: string, flags: Flags) => {
      const { run } = await import('../twin/run.ts');
      const out = flags.out ?? newFileName(scenario);
      const bar = new ProgressBar('steps');
      const result = await run({
        scenario,
        settings: await settingsFrom(flags),
        out,
        force: flags.force,
        bus: flags.bus ?? defaultBus(flags),
        nats: flags.nats,
        signal: interruption(`Interrupted. The steps done so far are in ${out}.`),
        onProgress: ({ step, steps, waitingFor }) =>
          bar.update(step, steps, waitingFor ? `waiting for ${waitingFor}` : ''),
      }).finally(() => bar.close());
      printResult(flags.json, result, () => formatResult(result));
    });
}

function defaultBus({ nats }: Flags): 'nats' | 'memory' {
  if (nats !== undefined || findNatsServer()) return 'nats';
  say('No nats-server was found, so the services run inside this process.');
  return 'memory';
}

function newFileName(scenario: string): string {
  const stamp = new Date().toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-');
  return join('runs', `${parse(scenario).name}-${stamp}.db`);
}

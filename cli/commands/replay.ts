import type { ReplayOptions, ReplayResult } from '../../api/replay.ts';
import { interruption } from '../../runtime/interrupt.ts';
import { InputError } from '../../shared/errors.ts';
import type { Command } from '../command.ts';
import { wholeNumber } from '../options.ts';
import { formatColumns, plain, printResult, say, warn } from '../output.ts';
import { ProgressBar } from '../progress.ts';
import { formatResult } from '../result-table.ts';
import { settingsFrom } from '../setting-options.ts';

interface Flags extends ReplayOptions {
  readonly nats?: string;
  readonly pace?: string;
  readonly json?: boolean;
}

export function addReplayCommand(program: Command): void {
  program
    .command('replay')
    .description("check every step of a run file against its hash, and print the run's measures")
    .argument('<run.db>', 'a run file')
    .option('--to <step>', 'stop where this step begins, and show the state then', wholeNumber('--to'))
    .option('--rebuild', "also rewrite the file's tables from its events")
    .option('--nats <url>', 'also publish the log on this NATS server, as the world did')
    .option('--pace [factor]', 'publish at this many simulated minutes for each real one (1 if bare; default: max)')
    .examples('mixfleet replay run.db --to 30', 'mixfleet replay run.db --nats nats://127.0.0.1:4222 --pace 60')
    .action(async (file: string, flags: Flags) => {
      if (flags.pace !== undefined && flags.nats === undefined) {
        throw new InputError('--pace sets how fast the log is published, so it needs --nats URL.');
      }
      const { replay } = await import('../../api/replay.ts');
      const result = await replay(file, { rebuild: flags.rebuild, to: flags.to });
      say(`All ${result.steps} steps match their hashes.${flags.rebuild ? ' The tables were rebuilt.' : ''}`);
      if (flags.nats !== undefined) await publish(file, flags.nats, flags, result);
      printResult(flags.json, result, () => formatResult(result) + formatZones(result));
      warn(result.warnings);
    });
}

async function publish(file: string, url: string, flags: Flags, { run, steps }: ReplayResult): Promise<void> {
  const { pace = null } = await settingsFrom(flags);
  const { connectNats } = await import('../../shared/bus/nats-bus.ts');
  const { republish } = await import('../../services/world/republish.ts');
  const bus = await connectNats(url);
  const bar = new ProgressBar('steps');
  say(`Publishing on mixfleet.v1.${run}.events`);
  try {
    const onProgress = ({ step }: { step: number }): void => bar.update(step, steps);
    await republish(bus, file, { pace, untilStep: flags.to, signal: interruption(), onProgress });
  } finally {
    bar.close();
    await bus.close();
  }
}

function formatZones({ zones }: ReplayResult): string {
  if (!zones) return '';
  const head = ['zone', 'idle AVs', 'idle HVs', 'AVs coming', 'HVs coming', 'off shift', 'waiting'];
  return plain(`\n\n${formatColumns([head, ...zones.map((zone) => Object.values(zone).map(String))])}`);
}

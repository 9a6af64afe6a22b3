import type { Command } from 'commander';
import { example, jsonOption } from '../options.ts';
import { printResult, say } from '../output.ts';
import { formatResult } from '../result-table.ts';

export function addReplayCommand(program: Command): void {
  program
    .command('replay')
    .description("check every step of a run file against its hash, and print the run's measures")
    .argument('<run.db>', 'a run file')
    .option('--rebuild', "also rewrite the file's tables from its events")
    .addOption(jsonOption())
    .addHelpText('after', example('mixfleet replay run.db'))
    .action(async (file: string, flags: { rebuild?: boolean; json?: boolean }) => {
      const { replay } = await import('../twin/replay.ts');
      const result = await replay(file, { rebuild: flags.rebuild });
      say(`All ${result.steps} steps match their hashes.${flags.rebuild ? ' The tables were rebuilt.' : ''}`);
      printResult(flags.json, result, () => formatResult(result));
    });
}

import { MEASURES } from '../../shared/protocol/measure-table.ts';
import type { Command } from '../command.ts';
import { formatNumber, formatTable, plain, printResult } from '../output.ts';

export function addBoundCommand(program: Command): void {
  program
    .command('bound')
    .description('what a run could have earned at most, with the whole future known and every driver compliant')
    .argument('<run.db>', 'a run file')
    .examples('mixfleet bound run.db')
    .action(async (file: string, flags: { json?: boolean }) => {
      const { bound } = await import('../../api/bound.ts');
      const result = await bound(file);
      const currency = plain(result.currency);
      printResult(flags.json, result, () =>
        formatTable([
          [MEASURES.systemEarnings.label, formatNumber(result.systemEarnings), currency],
          ['Upper bound', formatNumber(result.bound), `${currency}, proved`],
          ['Left to gain', formatNumber(result.bound - result.systemEarnings), `${currency} at most`],
        ]),
      );
    });
}

import type { RunDiff } from '../../api/diff.ts';
import { FREE_AVS_NOTE } from '../../shared/domain/av-cost.ts';
import { uncheckedWaitsNote } from '../../shared/look/unchecked-waits.ts';
import { isListed, MEASURE_KEYS } from '../../shared/protocol/measure-table.ts';
import type { Command } from '../command.ts';
import { formatColumns, formatNumber, plain, printResult } from '../output.ts';

export function addDiffCommand(program: Command): void {
  program
    .command('diff')
    .description('find where two runs part, and the change in each measure')
    .argument('<a.db>', 'a run file')
    .argument('<b.db>', 'the run file to compare with it')
    .examples('mixfleet diff run.db greedy.db')
    .action(async (a: string, b: string, flags: { json?: boolean }) => {
      const { diff } = await import('../../api/diff.ts');
      const result = await diff(a, b);
      const notes = [
        result.avsAreFree && FREE_AVS_NOTE,
        !result.waitsAreChecked && uncheckedWaitsNote('at least one run'),
      ];
      printResult(flags.json, result, () =>
        plain([verdict(result), table(result, a, b), ...notes.filter(Boolean)].join('\n\n')),
      );
    });
}

function verdict({ identical, firstDivergence, steps }: RunDiff): string {
  if (identical) return `All ${steps.a} steps went alike.`;
  const lengths = steps.a === steps.b ? '' : ` The first has ${steps.a} steps, and the second ${steps.b}.`;
  if (!firstDivergence) return `The runs agree as far as both go.${lengths}`;
  const { step, event, by } = firstDivergence;
  const deciders = by[0] && by[1] && by[0] !== by[1] ? `, decided by ${by[0]} and by ${by[1]}` : '';
  return `The runs part in step ${step}. They are alike until then, and first differ in ${event}${deciders}.${lengths}`;
}

function table({ settings, measures, hasStages }: RunDiff, fileA: string, fileB: string): string {
  const signed = (value: number, decimals: number): string => (value > 0 ? '+' : '') + formatNumber(value, decimals);
  return formatColumns([
    ['', fileA, fileB, 'change'],
    ...Object.entries(settings).map(([key, { a, b }]) => [key, String(a), String(b)]),
    ...MEASURE_KEYS.filter((key) => isListed(key, hasStages)).map((key) => {
      const { a, b, change } = measures[key];
      const known = [a, b].filter((value) => value !== null);
      const decimals = Math.abs(known[0]) >= 1000 || known.every(Number.isInteger) ? 0 : 3;
      const values = [a, b].map((value) => (value === null ? '–' : formatNumber(value, decimals)));
      if (a === null || change === null) return [key, ...values];
      const relative = a !== 0 && change !== 0 ? `${signed((100 * change) / Math.abs(a), 1)}%` : '';
      return [key, ...values, signed(change, decimals), relative];
    }),
  ]);
}

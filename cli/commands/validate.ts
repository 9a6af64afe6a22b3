import type { ValidateResult } from '../../api/validate.ts';
import { groupBy } from '../../shared/collections.ts';
import type { Command } from '../command.ts';
import { repeated, wholeNumber } from '../options.ts';
import { formatColumns, plain, printResult, warn } from '../output.ts';
import { ProgressBar } from '../progress.ts';
import { FLAGS, type SettingFlags, settingsFrom } from '../setting-options.ts';

type Flags = SettingFlags & { out?: string; force?: boolean; save?: boolean; json?: boolean };

export function addValidateCommand(program: Command): void {
  program
    .command('validate')
    .description('run a scenario with no AVs, and hold it against its records')
    .argument('<scenario>', 'a scenario file with recorded trips')
    .option('--out <page.html>', 'also write a page with plots and maps')
    .option('--force', 'replace the page if it exists')
    .option('--save', 'keep the outcome in the scenario file, where runs and reports look for it')
    .option('--drivers <model>', "a driver model's name or module, in place of the scenario's")
    .option(...FLAGS.fleet, wholeNumber('--fleet'))
    .option(...FLAGS.seed, wholeNumber('--seed'))
    .option('--set <key=value>', 'any other setting; may be repeated', repeated)
    .examples('mixfleet validate city.json --out city.html')
    .action(async (scenario: string, { out, force, save, json, ...flags }: Flags) => {
      const { validate } = await import('../../api/validate.ts');
      const bar = new ProgressBar('steps');
      const onProgress = (done: number, steps: number): void => bar.update(done, steps);
      const settings = await settingsFrom(flags);
      const result = await validate({ scenario, settings, out, force, save, onProgress }).finally(() => bar.close());
      const text = await formatValidation(result);
      printResult(json, result, () => plain(text));
      warn(result.warnings);
    });
}

async function formatValidation({ scenario, verdict, checks, file }: ValidateResult): Promise<string> {
  const { figuresOf } = await import('../../analysis/validation/check.ts');
  const { standingOf } = await import('../../analysis/validation/validation.ts');
  const rows = checks.map((check) => [check.label, ...figuresOf(check), ...standingOf(check)]);
  const weak = checks.filter(({ outcome, independent }) => outcome === 'unsupported' || !independent);
  const remarks = Array.from(
    groupBy(weak, ({ remark }) => remark),
    ([remark, alike]) =>
      `${alike.map(({ label }, at) => (at === 0 ? label : label.toLowerCase())).join('; ')}: ${remark}`,
  );
  const advice = checks.flatMap(({ label, advice }) => (advice ? `  ${label}: ${advice}` : []));
  const table = formatColumns([['', 'records', 'twin', 'error', 'limit', 'outcome', 'evidence'], ...rows]);
  return [
    `${scenario}\n${verdict}`,
    table,
    remarks.join('\n'),
    ...(advice.length > 0 ? [['What to try', ...advice].join('\n')] : []),
    ...(file ? [`Wrote ${file}. Open it in a browser.`] : []),
  ].join('\n\n');
}

import type { SizeOptions } from '../../api/size.ts';
import { interruption } from '../../runtime/interrupt.ts';
import type { Command } from '../command.ts';
import { decimalNumber, jobsOption, wholeNumber } from '../options.ts';
import { plain, printResult, warn } from '../output.ts';
import { ProgressBar } from '../progress.ts';
import { addModelOptions, type ModelFlags, settingsFrom } from '../setting-options.ts';

export function addSizeCommand(program: Command): void {
  const command = program
    .command('size')
    .description('find how many AVs to add, at what profit, and how sure that is (see docs/sizing.md)')
    .argument('<scenarios...>', 'one for each day: a scenario file or a built-in name')
    .requiredOption('--out <folder>', 'where the page goes; finished runs found there are skipped')
    .option('--quick', 'a coarser search, in a few minutes')
    .option('--avs <count>', 'judge this number of AVs, in place of a search', wholeNumber('--avs'))
    .option('--max-wait <minutes>', "the longest that passengers' mean wait may be", decimalNumber('--max-wait'))
    .option('--min-pay <amount>', 'the least that drivers must earn in an hour', decimalNumber('--min-pay'))
    .option('--min-served <share>', 'the least share of requests to serve, from 0 to 1', decimalNumber('--min-served'))
    .option(
      '--driver-response <percent>',
      'of the drivers who leave for 1% less pay (default: 1.2)',
      decimalNumber('--driver-response'),
    );
  addModelOptions(command)
    .addOption(jobsOption())
    .option('--nats <url>', 'queue the runs on this NATS server, for mixfleet worker to perform')
    .option('--force', 'replace a page about other days, or other files, in the folder')
    .examples(
      'mixfleet size monday.json tuesday.json saturday.json --out advice',
      'mixfleet size days/*.json --set avPrice=90000 --set avCostPerDay=60 --min-pay 20 --out advice',
    )
    .action(async (scenarios: string[], flags: Omit<SizeOptions, 'scenarios'> & ModelFlags & { json?: boolean }) => {
      const { size } = await import('../../api/size.ts');
      const bar = new ProgressBar('runs', 5);
      const result = await size({
        ...flags,
        scenarios,
        settings: await settingsFrom(flags),
        signal: interruption(`Interrupted. The finished runs are in ${flags.out}, and the same command carries on.`),
        onProgress: (done, waiting) => bar.update(done, null, waiting),
      }).finally(() => bar.close());
      const { headline, points, cautions } = result.answer;
      const lines = points.map(({ topic, text }) => `${topic}: ${text}`);
      printResult(flags.json, result, () => plain([headline, '', ...lines, '', ...result.files].join('\n')));
      warn(cautions);
    });
}

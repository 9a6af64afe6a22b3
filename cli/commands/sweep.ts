import type { SweepOptions } from '../../api/sweep.ts';
import { interruption } from '../../runtime/interrupt.ts';
import { OperatingError } from '../../shared/errors.ts';
import type { Command } from '../command.ts';
import { jobsOption, repeated } from '../options.ts';
import { plain, printResult, warn } from '../output.ts';
import { ProgressBar } from '../progress.ts';
import { addModelOptions, type ModelFlags, settingsFrom } from '../setting-options.ts';

const FAILURES_SHOWN = 5;

export function addSweepCommand(program: Command): void {
  addModelOptions(program.command('sweep'))
    .description('run a study of many runs, and write its tables and report (see docs/sweeps.md)')
    .argument('<study>', "a study file in YAML or JSON, or paper for the paper's study")
    .requiredOption('--out <folder>', 'where the results go; finished runs found there are skipped')
    .option(
      '--scenario <scenario>',
      "a scenario file or built-in name, in place of the study's; repeat it for several days",
      repeated,
    )
    .option('--quick', "a few minutes' version of the paper's study")
    .option('--module <name=path>', 'your own model, for the study to use by that name; may be repeated', repeated)
    .addOption(jobsOption())
    .option('--nats <url>', 'queue the runs on this NATS server, for mixfleet worker to perform')
    .option('--force', "replace another study's report, or other files, in the folder")
    .examples(
      'mixfleet sweep paper --quick --out paper',
      'mixfleet sweep paper --scenario manhattan.json --out manhattan',
      'mixfleet sweep study.yaml --nats nats://127.0.0.1:4222 --out study',
    )
    .action(async (study: string, flags: SweepOptions & ModelFlags & { json?: boolean }) => {
      const { sweep } = await import('../../api/sweep.ts');
      const { describe } = await import('../../analysis/study/plan.ts');
      const bar = new ProgressBar('runs');
      const summary = await sweep(study, {
        ...flags,
        settings: await settingsFrom(flags),
        signal: interruption(`Interrupted. The finished runs are in ${flags.out}, and the same command carries on.`),
        onProgress: (done, total, waiting) => bar.update(done, total, waiting),
      }).finally(() => bar.close());
      const { runs, performed, skipped, failed, files } = summary;
      const heading = `${summary.study} on ${summary.scenario}${summary.synthetic ? ' (synthetic)' : ''}`;
      const counts = `${runs} distinct runs: ${performed} performed, ${skipped} already done, ${failed.length} failed`;
      printResult(flags.json, summary, () => plain([heading, counts, '', ...files].join('\n')));
      warn(summary.warnings);
      if (failed.length === 0) return;
      const lines = failed.slice(0, FAILURES_SHOWN).map(({ settings, error }) => `  ${describe(settings)}: ${error}`);
      const advice = 'The report lists them all, and the same command retries them.';
      throw new OperatingError([`${failed.length} of ${runs} runs failed. ${advice}`, ...lines].join('\n'));
    });
}

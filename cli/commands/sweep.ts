import type { Command } from 'commander';
import { OperatingError } from '../../shared/errors.ts';
import { example, jsonOption, repeated } from '../options.ts';
import { plain, printResult, warn } from '../output.ts';
import { jobsOption } from '../sweep/jobs-option.ts';
import type { SweepFlags } from '../sweep/run-sweep.ts';

const FAILURES_SHOWN = 5;

export function addSweepCommand(program: Command): void {
  program
    .command('sweep')
    .description('run a study of many runs, and write its tables and report (see docs/sweeps.md)')
    .argument('<study>', "a study file in YAML or JSON, or paper for the paper's study")
    .requiredOption('--out <folder>', 'where the results go; finished runs found there are skipped')
    .option('--scenario <scenario>', "a scenario file or built-in name, in place of the study's")
    .option('--quick', "a few minutes' version of the paper's study")
    .option('--set <key=value>', 'a setting for every run; may be repeated', repeated)
    .option('--module <name=path>', 'your own model, for the study to use by that name; may be repeated', repeated)
    .addOption(jobsOption())
    .option('--nats <url>', 'queue the runs on this NATS server, for mixfleet worker to perform')
    .option('--force', "replace another study's report, or other files, in the folder")
    .addOption(jsonOption())
    .addHelpText(
      'after',
      example(
        'mixfleet sweep paper --quick --out paper',
        'mixfleet sweep paper --scenario manhattan.json --out manhattan',
        'mixfleet sweep study.yaml --nats nats://127.0.0.1:4222 --out study',
      ),
    )
    .action(async (study: string, flags: SweepFlags & { json?: boolean }) => {
      const { runSweep } = await import('../sweep/run-sweep.ts');
      const { describe } = await import('../../services/worker/plan.ts');
      const summary = await runSweep(study, flags);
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

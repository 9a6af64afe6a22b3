import type { Command } from '../command.ts';
import { formatNumber, formatTable, printResult } from '../output.ts';
import { FLAGS, type SettingFlags, settingsFrom } from '../setting-options.ts';

export function addPlanCommand(program: Command): void {
  program
    .command('plan')
    .description('solve one planning problem')
    .argument('<problem.json>', 'a planning problem (see docs/model.md)')
    .option(...FLAGS.solver)
    .option(...FLAGS.gap)
    .examples('mixfleet plan problem.json --solver fast --gap 0.001')
    .action(async (file: string, flags: SettingFlags & { json?: boolean }) => {
      // The kernel takes longer to compile than the rest takes to load, so it starts first.
      const { prepareKernel } = await import('../../services/controller/fast/load-kernel.ts');
      if (flags.solver !== 'highs') prepareKernel().catch(() => {}); // The solve reports a failure.
      const { plan } = await import('../../api/plan.ts');
      const result = await plan(file, await settingsFrom(flags));
      printResult(flags.json, result, () =>
        formatTable([
          ['Objective', formatNumber(result.objective, 4), 'of a feasible plan'],
          ['Bound', formatNumber(result.bound, 4), `proved; a gap of ${formatNumber(100 * result.gap, 3)}%`],
          [
            'Follower optimum',
            formatNumber(result.followerOptimum, 4),
            "drivers' gain in step 0 if no AV takes a request",
          ],
          ['Time', formatNumber(result.solveMs), `ms with ${result.solver}, model building included`],
        ]),
      );
    });
}

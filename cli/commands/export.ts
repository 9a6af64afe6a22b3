import { FORMATS, SUBJECTS, type Subject } from '../../analysis/export/targets.ts';
import type { ExportOptions, ExportResult } from '../../api/export.ts';
import { InputError } from '../../shared/errors.ts';
import type { Command } from '../command.ts';
import { oneOf, wholeNumber } from '../options.ts';
import { formatNumber, formatTable, plain, printResult, type Row, say } from '../output.ts';

const COUNTED: Partial<Record<Subject, string>> = { events: 'events', paths: 'paths', problem: 'cells of demand' };

export function addExportCommand(program: Command): void {
  const subject = oneOf('thing to export', SUBJECTS);
  program
    .command('export')
    .description("write a run's tables, events, vehicle paths or a step's planning problem")
    .argument('<run.db>', 'a run file, finished or not')
    .argument('[what]', `${SUBJECTS.join(', ')} (default: all but a problem, into a folder)`, subject)
    .requiredOption('--out <path>', 'the file or folder to write')
    .option('--what <what>', 'the same as the argument', subject)
    .option('--format <format>', `${FORMATS.join(', ')} (default: by the file's ending)`, oneOf('format', FORMATS))
    .option('--step <step>', 'the step whose planning problem to write', wholeNumber('--step'))
    .option('--force', 'replace files that exist')
    .examples(
      'mixfleet export run.db trips --out trips.parquet',
      'mixfleet export run.db paths --out paths.geojson',
      'mixfleet export run.db problem --step 30 --out problem.json',
      'mixfleet export run.db --out results',
    )
    .action(async (file: string, what: Subject | undefined, { json, ...flags }: ExportOptions & { json?: boolean }) => {
      if (what && flags.what && what !== flags.what) {
        throw new InputError(`Both ${what} and ${flags.what} are named. Export one at a time, or all into a folder.`);
      }
      const { exportRun } = await import('../../api/export.ts');
      const result = await exportRun(file, { ...flags, what: what ?? flags.what });
      for (const remark of result.remarks) say(plain(remark));
      printResult(json, result, () => plain(summary(result)));
    });
}

function summary({ scenario, synthetic, files, recorded }: ExportResult): string {
  const rows = files.map(({ file, what, rows }): Row => [file, formatNumber(rows), COUNTED[what] ?? 'rows']);
  const solved = recorded
    ? `\nThe run recorded an objective of ${formatNumber(recorded.objective, 4)} and a bound of ${formatNumber(recorded.bound, 4)}.`
    : '';
  return `From ${scenario}${synthetic ? ' (synthetic)' : ''}:\n${formatTable(rows)}${solved}`;
}

import type { Command } from '../command.ts';
import { plain, printResult, warn } from '../output.ts';

export function addReportCommand(program: Command): void {
  program
    .command('report')
    .description('write one HTML file that opens offline and compares runs')
    .argument('<run.db...>', 'run files; each is compared with the first')
    .requiredOption('--out <file>', 'the HTML file to write')
    .option('--force', 'replace the file if it exists')
    .examples('mixfleet report run.db greedy.db --out report.html')
    .action(async (files: string[], { json, ...options }: { out: string; force?: boolean; json?: boolean }) => {
      const { report } = await import('../../api/report.ts');
      const result = await report(files, options);
      printResult(json, result, () => plain(`Wrote ${result.file}. Open it in a browser.`));
      warn(result.runs.flatMap((run) => run.warnings));
    });
}

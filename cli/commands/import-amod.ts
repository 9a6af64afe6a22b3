import type { AmodOptions, AmodReport } from '../../importer/amod/import-amod.ts';
import { InputError } from '../../shared/errors.ts';
import type { Command } from '../command.ts';
import { decimalNumber } from '../options.ts';
import { formatNumber, formatTable, plain, printResult } from '../output.ts';

/** The options of `import` that only `--format amod` takes. */
export const AMOD_FLAGS = {
  demandRatio: ['--demand-ratio <factor>', "multiplies the file's demand"],
  hour: ['--hour <hour>', 'the hour at which the episode starts'],
  costPerMinute: ['--cost-per-minute <cost>', 'the cost of a minute driven'],
  stepMinutes: ['--step-minutes <minutes>', 'the length of a step'],
} as const;

export function addAmodOptions(command: Command): void {
  for (const [flag, meaning] of Object.values(AMOD_FLAGS)) {
    command.option(
      flag,
      `amod: ${meaning} (default: from calibrated_parameters.json)`,
      decimalNumber(flag.split(' ')[0]),
    );
  }
}

export async function runAmodImport(files: string[], flags: Omit<AmodOptions, 'file'>, json?: boolean): Promise<void> {
  if (files.length > 1)
    throw new InputError(`--format amod reads one file, not ${files.length}. Import each on its own.`);
  const { importAmod } = await import('../../importer/amod/import-amod.ts');
  const { report } = importAmod({ ...flags, file: files[0] });
  printResult(json, report, () => plain(formatReport(report)));
}

function formatReport({ parameters, ...report }: AmodReport): string {
  const table = formatTable([
    ['Rows read', formatNumber(report.rowsRead)],
    ['  dropped', formatNumber(report.dropped.outsideEpisode), 'outside the episode'],
    ['Rows kept', formatNumber(report.rowsKept)],
    null,
    ['Zones', formatNumber(report.zones)],
    ['Requests', formatNumber(report.requests), `expected, at ${parameters.demandRatio} times the file's demand`],
    ['Fleet', formatNumber(report.fleet), `AVs, at ${parameters.costPerMinute} a minute driven`],
    ['Step', formatNumber(parameters.stepMinutes), `minutes, from ${parameters.hour}:00`],
  ]);
  return `${table}\n\nWrote ${report.out}. Run it with: mixfleet run ${report.out}`;
}

import type { Command } from 'commander';
import type { ImportOptions, ImportReport } from '../../importer/import-trips.ts';
import { DROP_REASONS, type DropReason } from '../../importer/trips/cleaning.ts';
import { InputError } from '../../shared/errors.ts';
import { example, jsonOption, oneOf } from '../options.ts';
import { formatNumber, formatTable, plain, printResult, type Row } from '../output.ts';
import { ProgressBar } from '../progress.ts';
import { AMOD_FLAGS, addAmodOptions, runAmodImport } from './import-amod.ts';

interface Flags extends Omit<ImportOptions, 'files' | 'onProgress'> {
  readonly json?: boolean;
  readonly format?: 'tlc' | 'amod';
}

const TRIP_FLAGS = ['zones', 'zoneId', 'where', 'date', 'from', 'to'];

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('make a scenario from trip records, or from an RL4AMOD scenario')
    .argument('<files...>', 'TLC yellow or green Parquet files, or folders of them; or one RL4AMOD scenario')
    .option('--format <name>', 'tlc (default) or amod', oneOf('format', ['tlc', 'amod']))
    .option('--zones <file>', 'zone polygons, as GeoJSON; required for trip records')
    .option('--zone-id <property>', "the zones' property that holds their id (default: recognised by its name)")
    .option(
      '--where <key=value>',
      'keep only zones with this property; may be repeated',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option('--date <YYYY-MM-DD>', 'the day to replay (default: the busiest)')
    .option('--from <HH:MM>', "start of the window (default: the day's busiest two hours)")
    .option('--to <HH:MM>', 'end of the window, which may be past midnight (default: two hours after its start)')
    .option('--fleet <vehicles>', 'number of vehicles (default: chosen to suit the trips)', parseFleet)
    .option('--name <text>', "the scenario's name")
    .requiredOption('--out <scenario.json>', 'the scenario file to write')
    .option('--force', 'replace the scenario file if it exists')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      example(
        'mixfleet import yellow_tripdata_2024-10.parquet --zones taxi_zones.geojson --where borough=Manhattan --date 2024-10-22 --from 08:00 --to 10:00 --out manhattan.json',
        'mixfleet import scenario_nyc_brooklyn.json --format amod --out brooklyn.json',
      ),
    )
    .action(async (files: string[], { json, format = 'tlc', ...flags }: Flags) => {
      const foreign = (format === 'amod' ? TRIP_FLAGS : Object.keys(AMOD_FLAGS)).find((key) => key in flags);
      if (foreign) {
        const flag = command.options.find((option) => option.attributeName() === foreign)?.long;
        throw new InputError(`${flag} does not apply to --format ${format}. Leave it out, or change the format.`);
      }
      if (format === 'amod') return runAmodImport(files, flags, json);
      if (flags.zones === undefined) {
        throw new InputError('Trip records need --zones FILE. For an RL4AMOD scenario, pass --format amod.');
      }
      const { importTrips } = await import('../../importer/import-trips.ts');
      const bar = new ProgressBar('files');
      const { report } = await importTrips({
        ...flags,
        files,
        onProgress: (progress) => bar.update(progress.filesRead, progress.files),
      }).finally(() => bar.close());
      printResult(json, report, () => plain(formatReport(report)));
    });
  addAmodOptions(command);
}

function parseFleet(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InputError(`--fleet is "${text}", but must be a whole number of vehicles, such as 1700.`);
}

function formatReport(report: ImportReport): string {
  const { learnedFrom, meanError } = report;
  const layouts = report.layouts.map(({ name, distanceUnit, currency }) => `${name} (${distanceUnit}, ${currency})`);
  const dates = learnedFrom.length <= 4 ? learnedFrom.join(', ') : `${learnedFrom[0]} to ${learnedFrom.at(-1)}`;
  const errors = [
    ['Trip time error', meanError.minutes, 'minutes'],
    ['Distance error', meanError.distanceKm, 'km'],
    ['Fare error', meanError.fare, report.currency],
  ] as const;
  const table = formatTable([
    ['Rows read', formatNumber(report.rowsRead), layouts.join(', ')],
    ...Object.entries(report.dropped).map(
      ([reason, count]): Row => ['  dropped', formatNumber(count), DROP_REASONS[reason as DropReason]],
    ),
    ['Rows kept', formatNumber(report.rowsKept)],
    null,
    ['Zones', formatNumber(report.zones), `${formatNumber(report.pairsFilled)} pairs without trips are estimated`],
    ['Requests', formatNumber(report.requests), `${report.date}, ${report.from} to ${report.to}`],
    ['Days learned from', formatNumber(learnedFrom.length), dates],
    ...errors.flatMap(([label, error, unit]): Row[] => {
      if (!error) return [];
      const remark = `${unit} a request; zone-pair medians give ${formatNumber(error.pairMedians, 2)}`;
      return [[label, formatNumber(error.scenario, 2), remark]];
    }),
    null,
    ...Object.entries(report.settings).map(
      ([key, value]): Row => [key, String(value), report.reasons[key as keyof ImportReport['settings']]],
    ),
  ]);
  return [table, '', ...report.notes, `Wrote ${report.out}. Run it with: mixfleet run ${report.out}`].join('\n');
}

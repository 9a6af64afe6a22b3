import { TIME_UNITS } from '../../importer/columns/times.ts';
import type { ImportOptions } from '../../importer/import-trips.ts';
import { InputError } from '../../shared/errors.ts';
import type { Command } from '../command.ts';
import { decimalNumber, oneOf, repeated, wholeNumber } from '../options.ts';
import { plain, printResult, say, warn } from '../output.ts';
import { ProgressBar } from '../progress.ts';
import { AMOD_FLAGS, addAmodOptions, runAmodImport } from './import-amod.ts';

interface Flags extends Omit<ImportOptions, 'files' | 'onProgress' | 'date'> {
  readonly date?: string[];
  readonly json?: boolean;
  readonly format?: 'trips' | 'tlc' | 'amod';
}

const COMMON_FLAGS = ['fleet', 'name', 'out', 'force'];

function dateList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((date) => date.trim())];
}

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('make a scenario from trip records, or from an RL4AMOD scenario')
    .argument(
      '<files...>',
      'trips as CSV, Parquet, Excel, JSON or zip files, or folders of them; or one RL4AMOD scenario',
    )
    .option('--format <name>', 'trips (default; also called tlc) or amod', oneOf('format', ['trips', 'tlc', 'amod']))
    .option(
      '--zones <file>',
      'zones as GeoJSON, a shapefile, KML, GeoPackage, TopoJSON or a table (default: from the records)',
    )
    .option('--zone-id <property>', "the zones' property that holds their id (default: the one that fits the trips)")
    .option(
      '--where <key=value>',
      'keep only zones with this property, or rows with this cell; may be repeated',
      repeated,
    )
    .option('--grid <km>', 'square zones of this size, for records with coordinates', decimalNumber('--grid'))
    .option('--h3 <resolution>', 'hexagonal zones, for records with coordinates', wholeNumber('--h3'))
    .option(
      '--streets <file>',
      'streets to drive on: OSM PBF or XML, GraphML or, given twice, tables of nodes and edges',
      repeated,
    )
    .option('--travel-times <file>', 'your own minutes between zones, as a list of pairs or a square table')
    .option('--column <role=name>', 'the column that has a role, such as start=begun; may be repeated', repeated)
    .option('--time-zone <name>', "the city's, such as Europe/Lisbon (default: known for New York and Chicago)")
    .option('--date-order <order>', 'day-first or month-first', oneOf('--date-order', ['day-first', 'month-first']))
    .option('--distance-unit <unit>', 'miles, km or metres', oneOf('--distance-unit', ['miles', 'km', 'metres']))
    .option(
      '--duration-unit <unit>',
      'seconds, minutes, hours or milliseconds',
      oneOf('--duration-unit', ['seconds', 'minutes', 'hours', 'milliseconds']),
    )
    .option(
      '--time-unit <unit>',
      `of times that are bare numbers: ${TIME_UNITS.join(', ')}`,
      oneOf('--time-unit', TIME_UNITS),
    )
    .option('--fare-unit <unit>', 'whole or cents', oneOf('--fare-unit', ['whole', 'cents']))
    .option('--crs <code>', 'of points and shapes that are not in degrees, such as EPSG:25831')
    .option('--drop-repeats', 'drop rows that repeat another, even where rows have no ids')
    .option('--decimal <mark>', 'point or comma', oneOf('--decimal', ['point', 'comma']))
    .option('--encoding <name>', 'of text files, such as windows-1250 (default: detected)')
    .option('--currency <code>', 'of the fares, such as EUR (default: detected)')
    .option('--scale <factor>', 'multiply demand: 10 for a sample of one trip in ten', decimalNumber('--scale'))
    .option(
      '--date <YYYY-MM-DD>',
      'the day to replay (default: the busiest); several, with commas, fill the folder --out',
      dateList,
    )
    .option('--from <HH:MM>', "start of the window (default: the day's busiest two hours)")
    .option('--to <HH:MM>', 'end of the window, which may be past midnight (default: two hours after its start)')
    .option('--fleet <vehicles>', 'number of vehicles (default: chosen to suit the trips)', wholeNumber('--fleet'))
    .option(
      '--utilisation <share>',
      'of their shifts that vehicles carry a passenger, if the records name none (default: fitted to the waits, or 0.5)',
      decimalNumber('--utilisation'),
    )
    .option(
      '--mean-wait <minutes>',
      'from a request to its pickup, if you know it and the records have no request times',
      decimalNumber('--mean-wait'),
    )
    .option(
      '--hailing <way>',
      'app or street: how passengers get a ride (default: app if waits are recorded or given)',
      oneOf('--hailing', ['app', 'street']),
    )
    .option(
      '--served-share <share>',
      'of all requests that the recorded trips are, if you know it (default: 1)',
      decimalNumber('--served-share'),
    )
    .option('--no-fit', 'zones alone: no coordinates, shifts, warm-up or fitted drivers')
    .option('--name <text>', "the scenario's name")
    .requiredOption('--out <scenario.json>', 'the scenario file to write, or with several dates the folder')
    .option('--force', 'replace the scenario file if it exists')
    .examples(
      'mixfleet import trips.csv --out city.json',
      'mixfleet import yellow_tripdata_2024-10.parquet --zones taxi_zones.geojson --where borough=Manhattan --date 2024-10-22 --from 08:00 --to 10:00 --out manhattan.json',
      'mixfleet import trips.csv --date 2024-10-21,2024-10-22 --from 00:00 --to 24:00 --out days',
      'mixfleet import scenario_nyc_brooklyn.json --format amod --out brooklyn.json',
    )
    .action(async (files: string[], { json, format = 'trips', ...flags }: Flags) => {
      const foreign = Object.keys(flags).find(
        (key) =>
          command.getOptionValueSource(key) !== 'default' &&
          !COMMON_FLAGS.includes(key) &&
          key in AMOD_FLAGS !== (format === 'amod'),
      );
      if (foreign) {
        const flag = command.options.find((option) => option.attributeName() === foreign)?.long;
        throw new InputError(`${flag} does not apply to --format ${format}. Leave it out, or change the format.`);
      }
      const { fit: _, ...amodFlags } = flags;
      if (format === 'amod') return runAmodImport(files, amodFlags, json);
      const { formatFurtherDay, formatReport } = await import('./import-report.ts');
      const { importDays, importTrips } = await import('../../api/import.ts');
      const { withAnswers } = await import('./import-questions.ts');
      const { date: dates = [], ...rest } = flags;
      const results = await withAnswers({ ...rest, date: dates.at(0) }, !json, async ({ date, ...answered }) => {
        const bar = new ProgressBar('files');
        let isFitting = false;
        const options: ImportOptions = {
          ...answered,
          files,
          onProgress: ({ filesRead, files: count, fitRuns }) => {
            if (fitRuns === undefined) return count > 1 && bar.update(filesRead, count);
            if (!isFitting) bar.close();
            isFitting = true;
            say(`Fitting the drivers: run ${fitRuns + 1} with no AVs`);
          },
        };
        try {
          return dates.length > 1 ? await importDays({ ...options, dates }) : [await importTrips({ ...options, date })];
        } finally {
          if (!isFitting) bar.close();
        }
      });
      const reports = results.map(({ report }) => report);
      printResult(json, reports.length > 1 ? { days: reports } : reports[0], () =>
        plain([formatReport(reports[0]), ...reports.slice(1).map(formatFurtherDay)].join('\n')),
      );
      warn(reports.flatMap((report) => report.warnings));
    });
  addAmodOptions(command);
}

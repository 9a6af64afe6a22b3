import { z } from 'zod';
import { requireWritable, writeFileWhole } from '../shared/files.ts';
import { timeOfDay } from '../shared/scenario/clock.ts';
import { formatScenario } from '../shared/scenario/file.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import { settingsSchema } from '../shared/scenario/settings.ts';
import { validate } from '../shared/validate.ts';
import { type Accuracy, measureAccuracy } from './learn/accuracy.ts';
import { chooseHistory } from './learn/history.ts';
import { periodsFor } from './learn/periods.ts';
import { learnTypicalDay } from './learn/typical-day.ts';
import { listTripFiles } from './read/files.ts';
import type { Layout } from './read/layout.ts';
import { assembleScenario } from './scenario.ts';
import { type Choice, chooseSettings } from './settings.ts';
import { collectTrips, type Dropped, type ImportProgress } from './trips/collect.ts';
import { chooseWindow, dateOf, describeTimes, parseWindow, tripsIn } from './window.ts';
import { readGeoJson } from './zones/geojson.ts';
import { type Area, zoningOf } from './zones/zoning.ts';

export interface ImportOptions {
  /** Trip files, or folders of them. */
  readonly files: readonly string[];
  /** A GeoJSON file of zone polygons. */
  readonly zones: string;
  /** The zones' property that holds the ids that the trips use. */
  readonly zoneId?: string;
  /** `KEY=VALUE` conditions on the zones' properties. */
  readonly where?: readonly string[];
  /** `YYYY-MM-DD`. The default is the busiest day. */
  readonly date?: string;
  /** `HH:MM`. With neither, the window is the day's busiest two hours. */
  readonly from?: string;
  readonly to?: string;
  readonly fleet?: number;
  readonly name?: string;
  /** The scenario file to write, if any. */
  readonly out?: string;
  readonly force?: boolean;
  readonly onProgress?: (progress: ImportProgress) => void;
}

/** What was read, dropped, learned and chosen. `mixfleet import --json` prints it. */
export interface ImportReport extends Choice {
  readonly out?: string;
  readonly files: number;
  readonly layouts: readonly Layout[];
  readonly rowsRead: number;
  readonly rowsKept: number;
  /** With `rowsKept`, these add up to `rowsRead`. */
  readonly dropped: Dropped;
  readonly zones: number;
  /** Ids of the chosen zones that are left out, as no kept trip starts or ends there. */
  readonly zonesWithoutTrips: readonly string[];
  readonly requests: number;
  readonly date: string;
  readonly from: string;
  readonly to: string;
  /** The dates that mean demand, fares, times and distances come from. */
  readonly learnedFrom: readonly string[];
  /** Zone pairs with no trip on those dates, whose values are estimates. */
  readonly pairsFilled: number;
  readonly currency: string;
  readonly meanError: Accuracy;
  /** Choices made for the user, and limits of the data. */
  readonly notes: readonly string[];
}

export interface ImportResult {
  readonly scenario: Scenario;
  readonly report: ImportReport;
}

const text = z.string().optional();
const optionsSchema = z.strictObject({
  files: z.array(z.string()),
  zones: z.string(),
  zoneId: text,
  where: z.array(z.string()).optional(),
  date: text,
  from: text,
  to: text,
  fleet: settingsSchema.shape.fleet.optional(),
  name: z.string().min(1).max(200).optional(),
  out: z.string().min(1).optional(),
  force: z.boolean().optional(),
  onProgress: z.unknown().optional(),
});

/** Makes a scenario that replays one window of trip records, and knows of that day only what other days foretell. */
export async function importTrips(options: ImportOptions): Promise<ImportResult> {
  const { out, force = false, where = [] } = validate(optionsSchema, options, 'Import');
  const wanted = parseWindow(options);
  if (out) requireWritable(out, force);
  const files = listTripFiles(options.files);
  const zoning = zoningOf(readGeoJson(options.zones), where, options.zoneId);
  const { days, areas, layouts, ...counts } = await collectTrips(files, zoning, options.onProgress);

  const notes: string[] = [];
  const unused = zoning.areas.filter((area) => !areas.includes(area));
  if (unused.length > 0) notes.push(`Left out, as no trip starts or ends there: ${listAreas(unused)}.`);
  const window = chooseWindow(days, wanted, notes);
  const trips = tripsIn(days, window);
  const history = chooseHistory(days, window, notes);
  const typical = learnTypicalDay(history, areas, periodsFor(window, areas.length), notes);
  const choice = chooseSettings(typical, trips, window, options.fleet);

  const date = dateOf(window.dayNumber);
  const learnedFrom = history.map((day) => dateOf(day.number));
  const { currency } = layouts[0];
  const source = `${layouts.map((layout) => layout.name).join(' and ')} trip records`;
  const place = where.map((condition) => condition.replace(/^.*?=/, '')).join(', ') || 'Trips';
  const scenario = assembleScenario({
    name: options.name ?? `${place.slice(0, 150)} ${date}`,
    description: `${source} of ${date}, ${describeTimes(window)}. Mean demand, fares and travel are learned from ${learnedFrom.join(', ')}.`,
    currency,
    window,
    areas,
    trips,
    typical,
    settings: choice.settings,
  });
  if (out) writeFileWhole(out, formatScenario(scenario), force);
  const report: ImportReport = {
    out,
    files: files.length,
    layouts,
    ...counts,
    zones: areas.length,
    zonesWithoutTrips: unused.map((area) => area.id),
    requests: trips.length,
    date,
    from: timeOfDay(window.startMinute),
    to: timeOfDay(window.startMinute + window.minutes),
    learnedFrom,
    pairsFilled: typical.minutes.medians.count.filter((count) => count === 0).length,
    currency,
    ...choice,
    meanError: measureAccuracy(typical, trips, window),
    notes,
  };
  return { scenario, report };
}

const AREAS_SHOWN = 8;

function listAreas(areas: readonly Area[]): string {
  const shown = areas.slice(0, AREAS_SHOWN).map(({ id, name }) => `zone ${id}${name ? ` (${name})` : ''}`);
  return shown.join(', ') + (areas.length > AREAS_SHOWN ? ` and ${areas.length - AREAS_SHOWN} more` : '');
}

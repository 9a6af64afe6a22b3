import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../shared/errors.ts';
import { writeFileWhole } from '../shared/files.ts';
import { timeOfDay } from '../shared/scenario/clock.ts';
import { formatScenario } from '../shared/scenario/file.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import type { Layout, Source } from './columns/layout.ts';
import { hasPoints } from './columns/places.ts';
import { type FitReport, fitTwin } from './fit/fit.ts';
import type { Records } from './fit/placed-trips.ts';
import type { TryScenario } from './fit/trial.ts';
import { type Accuracy, measureAccuracy, measureStreets } from './learn/accuracy.ts';
import { chooseHistory } from './learn/history.ts';
import { periodsFor } from './learn/periods.ts';
import { DETOUR } from './learn/rules-of-thumb.ts';
import { isRecorded, learnTypicalDay } from './learn/typical-day.ts';
import type { Note } from './note.ts';
import { checkOptions, type ImportOptions } from './options.ts';
import { type Notes, type Reading, readRecords } from './read-records.ts';
import { completeTrips, scaleTrips } from './replay.ts';
import { assembleScenario } from './scenario.ts';
import { type Choice, chooseSettings } from './settings.ts';
import type { Laid } from './streets/lay-streets.ts';
import { readTravelTimes } from './travel-times.ts';
import type { Counts } from './trips/losses.ts';
import { chooseWindow, dateOf, describeTimes, parseWindow, tripsIn, type Window, withWarmup } from './window.ts';
import type { ZoneChoice } from './zones/choose.ts';

export type { ImportOptions };

export interface ImportDaysOptions extends Omit<ImportOptions, 'date'> {
  /** Each `YYYY-MM-DD`. */
  readonly dates: readonly string[];
}

/** What was read, dropped, learned and chosen. `mixfleet import --json` prints it. */
export interface ImportReport extends Choice, Counts {
  readonly out?: string;
  readonly files: number;
  readonly layouts: readonly Layout[];
  /** The first and last dates with a kept trip, and the number of such dates. */
  readonly period: { readonly first: string; readonly last: string; readonly days: number };
  readonly zones: number;
  readonly zonesFrom: ZoneChoice['zonesFrom'];
  /** Ids of the chosen zones that are left out, as no kept trip starts or ends there. */
  readonly zonesWithoutTrips: readonly string[];
  /** Those that are replayed in the window, with the cancelled ones and those booked ahead among them. */
  readonly requests: number;
  readonly cancelledRequests: number;
  readonly bookedRequests: number;
  /** The kept rows in the window, before any scaling. */
  readonly rowsInWindow: number;
  readonly date: string;
  readonly from: string;
  readonly to: string;
  /** The dates that mean demand, fares, times and distances come from. */
  readonly learnedFrom: readonly string[];
  /** Zone pairs with no trip on those dates, whose values are estimates. */
  readonly pairsFilled: number;
  readonly currency: string;
  readonly meanError: Accuracy;
  /** What was measured, fitted and assumed, and how well the twin matches. Absent with `fit: false`. */
  readonly fit?: FitReport;
  /** The graph that was kept, and what was left out of it. Absent without streets. */
  readonly streets?: Laid['report'];
  /** Choices made for the user, and limits of the data. */
  readonly notes: readonly string[];
  /** Those of the notes that say that the records may be misread, or that much of them is left out. */
  readonly warnings: readonly string[];
}

export interface ImportResult {
  readonly scenario: Scenario;
  readonly report: ImportReport;
}

export const FEW_REQUESTS = 100;

/** Makes a scenario that replays one window of trip records, and knows of that day only what other days foretell. */
export async function scenarioFromTrips(options: ImportOptions, tryScenario: TryScenario): Promise<ImportResult> {
  const { out } = checkOptions(options);
  const wanted = parseWindow(options);
  return scenarioOfDay(await readRecords(options, out ? [out] : []), wanted, options, tryScenario);
}

/** The same for several dates, with the same zones and hours. `out` is a folder, which gets a file for each. */
export async function scenariosFromTrips(
  { dates, ...options }: ImportDaysOptions,
  tryScenario: TryScenario,
): Promise<ImportResult[]> {
  const { out, name } = checkOptions(options);
  if (dates.length === 0 || new Set(dates).size < dates.length) {
    throw new InputError('The dates must differ, and there must be at least one.');
  }
  if (out && (out.endsWith('.json') || (existsSync(out) && !statSync(out).isDirectory()))) {
    throw new InputError(`Several dates make several files. Give --out the name of a folder, not ${out}.`);
  }
  const wanted = dates.map((date) => parseWindow({ ...options, date }));
  const outs = out ? dates.map((date) => join(out, `${date}.json`)) : [];
  const reading = await readRecords({ ...options, date: dates[0] }, outs);
  const { days } = reading.records;
  const { startMinute, minutes } = chooseWindow(days, wanted[0], (text, level) => reading.notes.set(text, level));
  const windows = wanted.map(({ dayNumber }) => chooseWindow(days, { dayNumber, startMinute, minutes }, () => {}));
  // An empty window is refused before any file is written.
  for (const window of windows) tripsIn(days, window);
  const results: ImportResult[] = [];
  for (const [at, window] of windows.entries()) {
    const own = { ...options, out: outs[at], name: name && `${name.slice(0, 180)} ${dates[at]}` };
    results.push(await scenarioOfDay(reading, window, own, tryScenario));
  }
  return results;
}

async function scenarioOfDay(
  reading: Reading,
  wanted: Partial<Window>,
  options: ImportOptions,
  tryScenario: TryScenario,
): Promise<ImportResult> {
  const { out, force = false, where = [], scale = 1, travelTimes } = options;
  const fits = options.fit !== false;
  const { files, unused, currency, streetMap } = reading;
  const { sources, zonesFrom } = reading.zones;
  const { days, areas, layouts, ...counts } = reading.records;
  const notes: Notes = new Map(reading.notes);
  const note: Note = (text, level) => notes.set(text, level);
  const window = chooseWindow(days, wanted, note);
  const recorded = tripsIn(days, window);
  const played = fits ? withWarmup(days, window) : window;
  const history = chooseHistory(days, window, note);
  const minutes = travelTimes ? await readTravelTimes(travelTimes, areas, { ...options, note }) : undefined;
  const typical = learnTypicalDay(history, areas, periodsFor(played, areas.length), { minutes, scale }, note);
  const trips = scaleTrips(completeTrips(recorded, typical, window, note), scale, window);
  if (scale !== 1) note(`Demand is ${scale} times that of the records, which have ${recorded.length} requests.`);
  else if (trips.length < FEW_REQUESTS) note('These are few requests. If the records are a sample, give --scale.');
  const rates = chooseSettings(typical, trips, window, options.fleet, fits ? () => {} : note);
  const estimatedKm = fits ? noteEstimatedKm(sources, note) : false;

  const date = dateOf(window.dayNumber);
  const learnedFrom = history.map((day) => dateOf(day.number));
  const learned = isRecorded(typical.fare.medians)
    ? `Mean demand, fares and travel are learned from ${learnedFrom.join(', ')}.`
    : `Mean demand and travel are learned from ${learnedFrom.join(', ')}, and fares are estimated.`;
  const source = `${[...new Set(layouts.map((layout) => layout.name))].join(' and ')} trip records`;
  const place = where.map((condition) => condition.replace(/^.*?=/, '')).join(', ') || 'Trips';
  const base = assembleScenario({
    name: options.name ?? `${place.slice(0, 150)} ${date}`,
    description: `${source} of ${date}, ${describeTimes(window)}. ${learned}`,
    currency,
    window: played,
    areas,
    trips: fits ? [] : trips,
    typical,
    settings: rates.settings,
  });
  let fitRuns = 0;
  const tryAndTell: TryScenario = (candidate) => {
    options.onProgress?.({
      filesRead: files,
      files,
      rowsRead: counts.rowsRead,
      fitRuns: fitRuns++,
    });
    return tryScenario(candidate);
  };
  const laying = streetMap && (await import('./streets/lay-streets.ts'));
  const onStreets: Records['onStreets'] =
    streetMap &&
    laying &&
    ((placed, teachers) => laying.layStreets(streetMap, placed, teachers, typical.periods, note));
  const isKnownApp = sources.every(({ publisher }) => publisher?.isApp);
  const records = { days, history, window, played, typical, givenMinutes: minutes, scale, onStreets, isKnownApp };
  const { scenario, choice, fit, streets } = fits
    ? await fitTwin(base, records, rates, { ...options, note, tryScenario: tryAndTell })
    : { scenario: base, choice: rates, fit: undefined, streets: undefined };
  if (out) writeFileWhole(out, formatScenario(scenario), force);
  const replayed =
    scenario.demand.recorded?.filter(({ atMinute }) => atMinute >= played.minutes - window.minutes) ?? [];
  const cancelledRequests = replayed.filter(({ actual }) => actual?.cancelled).length;
  const report: ImportReport = {
    out,
    files,
    layouts,
    ...counts,
    period: { first: dateOf(days[0].number), last: dateOf(days[days.length - 1].number), days: days.length },
    zones: areas.length,
    zonesFrom,
    zonesWithoutTrips: unused.map((area) => area.id),
    requests: trips.length + cancelledRequests,
    cancelledRequests,
    bookedRequests: replayed.filter(({ bookedAhead }) => bookedAhead).length,
    rowsInWindow: recorded.length,
    date,
    from: timeOfDay(window.startMinute),
    to: timeOfDay(window.startMinute + window.minutes),
    learnedFrom,
    pairsFilled: typical.minutes.medians.count.filter((count) => count === 0).length,
    currency,
    ...choice,
    meanError: {
      ...measureAccuracy(typical, recorded, window),
      ...(streets && measureStreets(scenario, typical, recorded, window)),
      ...(estimatedKm && { distanceKm: null }),
    },
    fit,
    streets,
    notes: [...notes.keys()],
    warnings: [...notes.keys()].filter((text) => notes.get(text)),
  };
  return { scenario, report };
}

/** Whether the trips' distances all come from their own coordinates. */
function noteEstimatedKm(sources: readonly Source[], note: Note): boolean {
  const isEstimated = sources.every(
    ({ layout: { columns }, publisher }) => !columns.distance && hasPoints(columns) && !publisher?.hasCentres,
  );
  const { originLongitude, destinationLongitude } = sources[0].layout.columns;
  if (isEstimated && originLongitude === destinationLongitude) note("Each trip's distance is the length of its route.");
  else if (isEstimated) {
    note(
      `The records have no distances, so each is estimated as ${DETOUR} times the straight line between its own ends.`,
    );
  }
  return isEstimated;
}

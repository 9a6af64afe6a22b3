import { runAllHuman } from '../analysis/validation/all-human-run.ts';
import { holdAgainstRecords } from '../analysis/validation/validation.ts';
import type { TryScenario } from '../importer/fit/trial.ts';
import {
  type ImportDaysOptions,
  type ImportOptions,
  type ImportResult,
  scenarioFromTrips,
  scenariosFromTrips,
} from '../importer/import-trips.ts';
import { hourOf } from '../importer/window.ts';
import { minuteOfDay } from '../shared/scenario/clock.ts';
import { resolveSettings } from '../shared/scenario/resolve-settings.ts';

/** Makes a scenario from trip records, and fits it so that its run with no AVs does what the recorded fleet did. */
export function importTrips(options: ImportOptions): Promise<ImportResult> {
  return scenarioFromTrips(options, tryScenario);
}

/** Makes one for each date, and reads the records once. */
export function importDays(options: ImportDaysOptions): Promise<ImportResult[]> {
  return scenariosFromTrips(options, tryScenario);
}

const tryScenario: TryScenario = async (scenario) => {
  const settings = resolveSettings(scenario, { avShare: 0 });
  const run = await runAllHuman(scenario, settings);
  const { acceptanceRate, cancelled, requests, utilisation, pickupTimeShare, kerbTimeShare } = run.measures;
  const { start, stepMinutes } = scenario.clock;
  return {
    servedShare: acceptanceRate,
    cancelledShare: cancelled / requests || 0,
    freeShare: 1 - utilisation - pickupTimeShare - kerbTimeShare,
    pickups: run.trips
      .filter(({ requestMinute }) => requestMinute >= settings.warmupSteps * stepMinutes)
      .map((trip) => ({ ...trip, hour: hourOf(minuteOfDay(start) + trip.requestMinute) })),
    verdict: () => holdAgainstRecords(scenario, settings, run),
  };
};

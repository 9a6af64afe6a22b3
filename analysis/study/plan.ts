import type { Job } from '../../services/worker/job.ts';
import { sum } from '../../shared/collections.ts';
import { unusedSettingsIn } from '../../shared/domain/unused-settings.ts';
import { InputError } from '../../shared/errors.ts';
import { doubtsAbout } from '../../shared/scenario/check.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { idOfDays, type JobMaker } from './jobs.ts';
import type { GridValues, Study } from './study.ts';

const MOST_RUNS = 20_000;

/** A run as the study asks for it. Several may share a job. */
export interface PlannedRun {
  readonly day: Scenario;
  readonly settings: Settings;
  readonly key: string;
}

/** One combination of a grid's values, with a pair of runs for each day and seed. */
export interface Case {
  readonly grid: string;
  readonly point: Partial<Settings>;
  readonly pairs: readonly { readonly run: PlannedRun; readonly baseline: PlannedRun }[];
}

export interface Plan {
  readonly study: Study;
  readonly days: readonly Scenario[];
  readonly daysId: string;
  readonly version: string;
  readonly cases: readonly Case[];
  readonly jobs: readonly Job[];
}

/** Lists a study's runs, and refuses it if any of them could not start. */
export async function planStudy(study: Study, days: readonly Scenario[], maker: JobMaker): Promise<Plan> {
  const count = sum(
    study.grids.map(({ values, seeds }) =>
      Object.values(values).reduce((n, list) => n * list.length, seeds.length * days.length),
    ),
  );
  if (count > MOST_RUNS) {
    throw new InputError(`The study has ${count} runs, and the limit is ${MOST_RUNS}. Use fewer values or seeds.`);
  }
  const daysId = idOfDays(days);
  const jobs = new Map<string, Job>();
  const planned = (day: Scenario, settings: Settings): PlannedRun => {
    const job = maker.job(day, settings);
    jobs.set(job.key, job);
    return { day, settings, key: job.key };
  };
  const checked = (day: Scenario, point: Partial<Settings>): Promise<Settings> =>
    maker.checked(day, { ...study.settings, ...point }).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`The run with ${describe(point) || "the study's settings"} cannot start. ${error.message}`);
    });

  const cases: Case[] = [];
  for (const { name, values, seeds } of study.grids) {
    for (const point of combinations(values)) {
      const pairs: Case['pairs'][number][] = [];
      for (const day of days) {
        const [own, base] = [await checked(day, point), await checked(day, { ...point, ...study.baseline })];
        for (const seed of seeds)
          pairs.push({ baseline: planned(day, { ...base, seed }), run: planned(day, { ...own, seed }) });
      }
      cases.push({ grid: name, point, pairs });
    }
  }
  return { study, days, daysId, version: maker.engine.version, cases, jobs: [...jobs.values()] };
}

function combinations(values: GridValues): Partial<Settings>[] {
  return Object.entries(values).reduce<Partial<Settings>[]>(
    (points, [key, list]) => points.flatMap((point) => list.map((value) => ({ ...point, [key]: value }))),
    [{}],
  );
}

/**
 * Reasons to doubt each day's run with no AVs, under the settings that all the study's runs share, and the settings that
 * have no effect on any of its runs.
 */
export function warningsOf({ study, cases }: Plan): string[] {
  const varied = study.grids.flatMap(({ values }) => Object.keys(values)) as (keyof Settings)[];
  const doubts = cases[0].pairs.flatMap(({ baseline: { day, settings } }) => {
    const checked = Object.entries(day.check?.settings ?? {}).filter(([key]) => varied.includes(key as never));
    return doubtsAbout(day, { ...settings, ...Object.fromEntries(checked) });
  });
  return [...new Set(doubts), ...unusedSettingsIn(cases.map(({ pairs }) => pairs[0].run))];
}

export function nameOfDays(days: readonly Scenario[]): string {
  return days.length > 3
    ? `${days[0].name} and ${days.length - 1} other days`
    : days.map(({ name }) => name).join(' and ');
}

/** Says under a figure what its data is. */
export function sourceOfDays(days: readonly Scenario[]): string {
  return `Simulated on ${nameOfDays(days)}${days.some((day) => day.synthetic) ? ', a synthetic scenario' : ''}.`;
}

export function describe(settings: Partial<Settings>): string {
  return Object.entries(settings)
    .map(([key, value]) => `${key}=${value}`)
    .join(', ');
}

/** Adds settings from the command line, which must not undo a grid. */
export function withSettings(study: Study, settings: Partial<Settings>): Study {
  const taken = ['seed', ...study.grids.flatMap(({ values }) => Object.keys(values))].find((key) => key in settings);
  if (taken) throw new InputError(`The study decides ${taken}, so --set cannot. Change it in a study file.`);
  return { ...study, settings: { ...study.settings, ...settings } };
}

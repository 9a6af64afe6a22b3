import type { Result } from '../../../services/worker/job.ts';
import { markWait } from '../../../shared/look/unchecked-waits.ts';
import { HEADLINES, hasValue, isWait, MEASURES, type MeasureKey } from '../../../shared/protocol/measure-table.ts';
import { hasCheckedWaits } from '../../../shared/scenario/check.ts';
import type { Scenario } from '../../../shared/scenario/schema.ts';
import type { Settings } from '../../../shared/scenario/settings.ts';
import { type ShownMeasure, shownMeasure } from '../../pages/measure-labels.ts';
import { type Case, type Plan, type PlannedRun, sourceOfDays } from '../plan.ts';
import { type Estimate, estimate, mean } from '../statistics.ts';

type Dated = { readonly day: Scenario; readonly value: number };

/** A plan with its results. Runs that failed are left out of every estimate. */
export class Findings {
  readonly plan: Plan;
  readonly results: ReadonlyMap<string, Result>;
  /** Read from the days, so it holds for results that an earlier start kept. */
  readonly waitsAreChecked: boolean;
  readonly measures: readonly ShownMeasure[];
  /** The settings that some grid or the baseline names. */
  readonly varied: readonly (keyof Settings)[];

  constructor(plan: Plan, results: ReadonlyMap<string, Result>) {
    this.plan = plan;
    this.results = results;
    this.waitsAreChecked = plan.days.every(hasCheckedWaits);
    this.measures = HEADLINES.map((key) => this.shown(key));
    const named = [...plan.study.grids.map(({ values }) => values), plan.study.baseline].flatMap(Object.keys);
    this.varied = [...new Set(named)] as (keyof Settings)[];
  }

  /** A wait's unit bears the mark of one that was never checked. */
  shown(key: MeasureKey): ShownMeasure {
    const measure = shownMeasure(key, this.plan.days[0].currency);
    if (!isWait(key)) return measure;
    const unit = markWait(measure.unit, this.waitsAreChecked);
    return { ...measure, unit, changeUnit: unit };
  }

  /** Says under each figure what its data is. */
  get source(): string {
    return sourceOfDays(this.plan.days);
  }

  /** A grid's cases that have the given settings. */
  cases(grid: string, having: Partial<Settings> = {}): Case[] {
    const wanted = Object.entries(having) as [keyof Settings, unknown][];
    return this.plan.cases.filter(
      (each) => each.grid === grid && wanted.every(([key, value]) => each.point[key] === value),
    );
  }

  /** What tells a run from the study's others. */
  settingsOf(key: string): Partial<Settings> {
    const runs = this.plan.cases.flatMap(({ pairs }) => pairs.flatMap(({ run, baseline }) => [run, baseline]));
    const settings = runs.find((run) => run.key === key)?.settings;
    return Object.fromEntries([...this.varied, 'seed' as const].map((name) => [name, settings?.[name]]));
  }

  /** Drivers' earnings have no value where no driver worked, and a fleet's own measures none where it did not. */
  value({ key, settings }: PlannedRun, measure: MeasureKey): number | undefined {
    const measures = this.results.get(key)?.measures;
    if (measures && MEASURES[measure].fleet && !hasValue(measures, measure)) return undefined;
    const driverless =
      (settings.avShare === 1 || settings.driverShare === 0) && measure.startsWith('driverEarningsPerHour');
    return driverless ? undefined : measures?.[measure];
  }

  level({ pairs }: Case, measure: MeasureKey): Estimate | undefined {
    return this.#estimate(
      pairs.flatMap(({ run }) => {
        const value = this.value(run, measure);
        return value === undefined ? [] : { day: run.day, value };
      }),
    );
  }

  /** Run by run, against the study's baseline or else against another case. */
  difference(own: Case, measure: MeasureKey, against?: Case): Estimate | undefined {
    const pairs = this.#paired(own, measure, against);
    return this.#estimate(pairs.map(({ day, value, base }) => ({ day, value: value - base })));
  }

  /** Like `difference`, in percent of the baseline's size. There is none from a baseline of 0. */
  percentChange(own: Case, measure: MeasureKey, against?: Case): Estimate | undefined {
    const pairs = this.#paired(own, measure, against);
    if (pairs.some(({ base }) => base === 0)) return undefined;
    return this.#estimate(
      pairs.map(({ day, value, base }) => ({ day, value: (100 * (value - base)) / Math.abs(base) })),
    );
  }

  /** A day's seeds replay the same trips. So with several days, each day's mean is one observation. */
  #estimate(values: readonly Dated[]): Estimate | undefined {
    const { days } = this.plan;
    if (days.length === 1) return estimate(values.map(({ value }) => value));
    const byDay = days.map((day) => values.flatMap((each) => (each.day === day ? each.value : [])));
    return estimate(byDay.filter((own) => own.length > 0).map(mean));
  }

  #paired({ pairs }: Case, measure: MeasureKey, against?: Case): (Dated & { base: number })[] {
    return pairs.flatMap(({ run, baseline }) => {
      const other = against
        ? against.pairs.find((pair) => pair.run.day === run.day && pair.run.settings.seed === run.settings.seed)?.run
        : baseline;
      const [value, base] = [this.value(run, measure), other && this.value(other, measure)];
      return value === undefined || base === undefined ? [] : { day: run.day, value, base };
    });
  }
}

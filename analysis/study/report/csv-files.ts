import { MEASURE_KEYS } from '../../../shared/protocol/measure-table.ts';
import type { Scenario } from '../../../shared/scenario/schema.ts';
import { type Cell, formatCsv } from '../../export/csv.ts';
import { nameOfDays, type PlannedRun } from '../plan.ts';
import type { Estimate } from '../statistics.ts';
import type { Findings } from './findings.ts';

/** A row for each run that a grid asks for, then one for each baseline run that none does. */
export function runsCsv(findings: Findings, errors: ReadonlyMap<string, string>): string {
  const { plan, varied, results } = findings;
  const listed = new Set<string>();
  const row = (grid: string, run: PlannedRun, baselineKey: string): Cell[] => {
    listed.add(run.key);
    return [
      ...scenarioCells([run.day]),
      grid,
      ...varied.map((key) => settingCell(run.settings[key])),
      run.settings.seed,
      ...MEASURE_KEYS.map((measure) => findings.value(run, measure)),
      results.get(run.key)?.stateHash,
      run.key,
      baselineKey,
      errors.get(run.key),
    ];
  };
  const rows = plan.cases.flatMap(({ grid, pairs }) => pairs.map(({ run, baseline }) => row(grid, run, baseline.key)));
  for (const { baseline } of plan.cases.flatMap(({ pairs }) => pairs)) {
    if (!listed.has(baseline.key)) rows.push(row('baseline', baseline, baseline.key));
  }
  const tail = ['stateHash', 'run', 'baselineRun', 'error'];
  return formatCsv([...SCENARIO_COLUMNS, 'grid', ...varied, 'seed', ...MEASURE_KEYS, ...tail], rows);
}

/** A row for each case and measure, over its seeds, or its days. */
export function summaryCsv(findings: Findings): string {
  const rows = findings.plan.cases.flatMap((each) =>
    MEASURE_KEYS.map((measure) => {
      const [level, difference] = [findings.level(each, measure), findings.difference(each, measure)];
      return [
        ...scenarioCells(findings.plan.days),
        each.grid,
        ...findings.varied.map((key) => settingCell(each.pairs[0].run.settings[key])),
        measure,
        level?.count ?? 0,
        ...interval(level),
        difference?.count ?? 0,
        ...interval(difference),
        ...interval(findings.percentChange(each, measure)),
      ];
    }),
  );
  const bounded = (name: string): string[] => [name, `${name}Low`, `${name}High`];
  const estimates = ['seeds', ...bounded('mean'), 'pairs', ...bounded('difference'), ...bounded('percentChange')];
  return formatCsv([...SCENARIO_COLUMNS, 'grid', ...findings.varied, 'measure', ...estimates], rows);
}

const SCENARIO_COLUMNS = ['scenario', 'synthetic', 'currency'];

function scenarioCells(days: readonly Scenario[]): Cell[] {
  return [nameOfDays(days), days.some((day) => day.synthetic), days[0].currency];
}

function settingCell(value: unknown): Cell {
  return Array.isArray(value) ? JSON.stringify(value) : (value as Cell);
}

function interval(estimate: Estimate | undefined): Cell[] {
  if (!estimate || estimate.margin === null) return [estimate?.mean, null, null];
  return [estimate.mean, estimate.mean - estimate.margin, estimate.mean + estimate.margin];
}

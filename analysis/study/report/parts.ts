import { fixed, signed } from '../../../shared/look/numbers.ts';
import { FLEET_PARTS } from '../../../shared/protocol/measure-table.ts';
import { valueInWords } from '../../../shared/scenario/setting.ts';
import { SETTINGS, type Settings } from '../../../shared/scenario/settings.ts';
import { type Content, html, htmlTable, type Markup } from '../../pages/html.ts';
import type { Point } from '../../pages/line-plot.ts';
import type { ShownMeasure } from '../../pages/measure-labels.ts';
import type { Case } from '../plan.ts';
import type { Estimate } from '../statistics.ts';
import type { Findings } from './findings.ts';

/** A point for each case that has an estimate, with its confidence interval. */
export function pointsOf(
  cases: readonly Case[],
  x: (each: Case) => number,
  y: (each: Case) => Estimate | undefined,
  factor = 1,
): Point[] {
  return cases.flatMap((each) => {
    const found = y(each);
    return found ? [{ x: x(each), y: factor * found.mean, error: found.margin && factor * found.margin }] : [];
  });
}

export function withMargin(found: Estimate | undefined, format: typeof fixed, decimals: number, factor = 1): string {
  if (!found) return 'n/a';
  const margin = found.margin === null ? '' : ` ± ${fixed(factor * found.margin, decimals)}`;
  return `${format(factor * found.mean, decimals)}${margin}`;
}

/** The AVs' own measures, and then the drivers'. */
export function fleetTables(findings: Findings, cases: readonly Case[]): Content {
  return (['av', 'hv'] as const).map((fleet) =>
    levelsTable(
      findings,
      cases,
      FLEET_PARTS.map((part) => findings.shown(`${fleet}${part}`)),
    ),
  );
}

export function levelsTable(findings: Findings, cases: readonly Case[], measures = findings.measures): Markup {
  return caseTable(findings, cases, measures, 'unit', (each) =>
    measures.map(({ key, decimals, factor }) => withMargin(findings.level(each, key), fixed, decimals, factor)),
  );
}

/** Paired differences from the study's baseline, or from the case that `against` picks. */
export function differencesTable(findings: Findings, cases: readonly Case[], against?: (each: Case) => Case): Markup {
  return caseTable(findings, cases, findings.measures, 'changeUnit', (each) =>
    findings.measures.map(({ key, decimals, factor }) => {
      const other = against?.(each);
      const percent = findings.percentChange(each, key, other);
      const difference = withMargin(findings.difference(each, key, other), signed, decimals, factor);
      return html`${difference}${percent && html`<small>${withMargin(percent, signed, 1)}%</small>`}`;
    }),
  );
}

function caseTable(
  findings: Findings,
  cases: readonly Case[],
  measures: readonly ShownMeasure[],
  unit: 'unit' | 'changeUnit',
  cells: (each: Case) => Content[],
): Markup {
  const keys = varyingIn(cases);
  const head = measures.map((measure) => html`${measure.label}<br><small>${measure[unit]}</small>`);
  const rows = cases.map((each) => [
    ...keys.map((key) => valueInWords(SETTINGS[key], each.point[key])),
    findings.level(each, 'requests')?.count ?? 0,
    ...cells(each),
  ]);
  return htmlTable(
    [...keys.map((key) => SETTINGS[key].label), findings.plan.days.length > 1 ? 'Days' : 'Seeds', ...head],
    rows,
    keys.length,
  );
}

/** The settings in which the cases of one grid differ. */
export function varyingIn(cases: readonly Case[]): (keyof Settings)[] {
  const keys = Object.keys(cases[0]?.point ?? {}) as (keyof Settings)[];
  return keys.filter((key) => cases.some(({ point }) => point[key] !== cases[0].point[key]));
}

import { groupBy } from '../../../shared/collections.ts';
import { inWords } from '../../../shared/look/setting-labels.ts';
import { valueInWords } from '../../../shared/scenario/setting.ts';
import { SETTINGS, type Settings } from '../../../shared/scenario/settings.ts';
import { html } from '../../pages/html.ts';
import { linePlot, type Panel } from '../../pages/line-plot.ts';
import { captioned } from '../../pages/page.ts';
import { COLOURS } from '../../pages/svg.ts';
import type { Case } from '../plan.ts';
import type { Findings } from './findings.ts';
import { differencesTable, fleetTables, levelsTable, pointsOf, varyingIn } from './parts.ts';
import type { Chapters, Figure } from './report.ts';

const MOST_FIGURES = 8;

/** For each grid of a study file: the measures, and their paired differences from the baseline. */
export function gridChapters(findings: Findings): Chapters {
  const { grids, baseline } = findings.plan.study;
  const figures: Figure[] = [];
  const body = grids.map(({ name, values }, index) => {
    const cases = findings.cases(name);
    const compared = cases.filter(({ pairs }) => pairs[0].run.key !== pairs[0].baseline.key);
    const [levels, differences] = [plots(findings, cases, false), compared.length ? plots(findings, cases, true) : []];
    figures.push(...levels, ...differences);
    const listed = Object.entries(values).map(([key, list]) => {
      const setting = SETTINGS[key as keyof Settings];
      return `${setting.label}: ${list.map((value) => valueInWords(setting, value)).join(', ')}`;
    });
    const over = findings.plan.days.length > 1 ? 'days' : 'seeds';
    const caption = `Means over the ${over}. Bars, where there are several ${over}, are 95% confidence intervals.`;
    return html`<h2>${grids.length > 1 ? `Grid ${index + 1}` : 'Results'}</h2><p>${listed.join('; ')}</p>
${levels.map(({ svg }) => captioned(svg, caption))}${levelsTable(findings, cases)}
<h3>AVs and drivers</h3>${fleetTables(findings, cases)}
${
  compared.length > 0 &&
  html`<h3>Paired differences</h3><p>Each run less the run with the same seed and settings, but for this: ${inWords(baseline)}.</p>
${differences.map(({ svg }) => captioned(svg, caption))}${differencesTable(findings, cases)}`
}`;
  });
  return { body, figures };
}

/** The first numeric setting that varies goes on the x axis. The others make the lines, a few to a figure. */
function plots(findings: Findings, cases: readonly Case[], paired: boolean): Figure[] {
  const keys = varyingIn(cases);
  const numeric = keys.find((key) => cases.every(({ point }) => typeof point[key] === 'number'));
  const axis: keyof Settings | undefined = numeric ?? keys[0];
  if (axis === undefined) return [];
  const isShare = SETTINGS[axis].unit === '%';
  const categories = numeric ? undefined : [...new Set(cases.map(({ point }) => String(point[axis])))];
  const x = ({ point }: Case): number =>
    categories?.indexOf(String(point[axis])) ?? Number(point[axis]) * (isShare ? 100 : 1);
  const others = keys.filter((key) => key !== axis);
  const lines = groupBy(cases, ({ point }) => inWords(Object.fromEntries(others.map((key) => [key, point[key]]))));
  const count = Math.ceil(lines.size / COLOURS);
  if (count > MOST_FIGURES) return [];
  return Array.from({ length: count }, (_, part) => {
    const panels = findings.measures.map(
      ({ key, label, unit, changeUnit, factor }): Panel => ({
        title: label,
        unit: paired ? `difference, ${changeUnit}` : unit,
        xLabel: `${SETTINGS[axis].label}${isShare ? ', %' : ''}`,
        categories,
        includeZero: paired,
        series: [...lines].slice(part * COLOURS, (part + 1) * COLOURS).map(([name, own]) => ({
          name,
          points: pointsOf(own, x, (each) => findings[paired ? 'difference' : 'level'](each, key), factor),
        })),
      }),
    );
    const kind = paired ? 'differences' : 'measures';
    const against = paired ? ` Differences are from: ${inWords(findings.plan.study.baseline)}.` : '';
    return {
      name: `${cases[0].grid}-${kind}${count > 1 ? `-${part + 1}` : ''}`,
      svg: linePlot(
        { title: `The ${kind} against ${SETTINGS[axis].label}`, source: findings.source + against },
        panels,
      ),
    };
  });
}

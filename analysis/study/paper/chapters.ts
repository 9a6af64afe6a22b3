import { uncheckedWaitsNote } from '../../../shared/look/unchecked-waits.ts';
import { HEADLINES, MEASURES, type MeasureKey } from '../../../shared/protocol/measure-table.ts';
import { html, htmlTable, type Markup } from '../../pages/html.ts';
import { linePlot, type Panel, type Point, type Series } from '../../pages/line-plot.ts';
import { captioned } from '../../pages/page.ts';
import { zoneMap } from '../../pages/zone-map.ts';
import type { Case } from '../plan.ts';
import type { Findings } from '../report/findings.ts';
import { differencesTable, levelsTable, pointsOf } from '../report/parts.ts';
import type { Chapters, Figure } from '../report/report.ts';
import { allHvImbalance, baselineFor, claimsOf, percentAvs, settingsOf } from './claims.ts';
import { GRIDS } from './study.ts';

const SHARE_LABEL = 'AVs, % of the fleet';
const GAIN = { title: MEASURES.systemEarnings.label, unit: '% above the same fleet with no AVs', includeZero: true };

/** The paper's claims and its figures 2 to 5. */
export function paperChapters(findings: Findings): Chapters {
  const claims = claimsOf(findings);
  const figures: Figure[] = [];
  const shown = (name: string, svg: Markup | undefined, caption: string): Markup => {
    if (!svg) return html`<p class="alert">The run for this figure failed.</p>`;
    figures.push({ name, svg });
    return captioned(svg, caption);
  };
  const folded = (title: string, table: Markup): Markup => html`<details><summary>${title}</summary>${table}</details>`;
  const fromHvs = (title: string, grid: string): Markup =>
    folded(`${title}: paired differences from no AVs`, differencesTable(findings, findings.cases(grid)));
  const mixed = findings.cases(GRIDS.shares, { controller: 'stackelberg' }).filter((each) => percentAvs(each) > 0);
  const rows = claims.map(({ section, claim, paper, here }) => [section, claim, paper, here]);
  const body = html`<h2>The paper's claims</h2>
<p>The paper's figures come from private data on Singapore, so they need not hold here. Percentages are relative
changes. The effects of AVs are those under Stackelberg control, and a range spans the shares of AVs that were run.
All but the claim of IV-C rest on one seed, so a small difference may be chance.</p>
${htmlTable(['Section', 'Claim', 'In the paper', 'Here'], rows, 4)}
${!findings.waitsAreChecked && html`<p><small>${uncheckedWaitsNote()}</small></p>`}
<h2>Figure 2: where vehicles are lacking</h2>
${shown('figure-2-imbalance', imbalanceMap(findings), 'Vehicles needed (requests made in a zone) less vehicles supplied (rides that end there), per hour, with human drivers alone. Empty moves and idle vehicles are not counted.')}
<h2>Figure 3: what AVs bring</h2>
${shown('figure-3-av-share', sharePlot(findings), 'One seed, with a perfect forecast. The baseline plans as if drivers took any trip. Stackelberg weighs their own gain.')}
${folded('The values', levelsTable(findings, findings.cases(GRIDS.shares)))}
${fromHvs('Both controllers', GRIDS.shares)}
${folded(
  'Stackelberg: paired differences from the baseline controller',
  differencesTable(findings, mixed, (each) => baselineFor(findings, each)),
)}
<h2>Figure 4: errors of prediction</h2>
${shown('figure-4-robustness', noisePlot(findings), "Poisson demand and drivers who move at random, under Stackelberg control. Each run is paired with one that has the same seed and travel-time noise, and no AVs. Bars are 95% confidence intervals, where the paper's are standard deviations.")}
${fromHvs('Mean forecast', GRIDS.noise)}${fromHvs('Perfect forecast', GRIDS.foresight)}
<h2>Figure 5: the controller's parameters</h2>
${shown('figure-5-sensitivity', sensitivityPlot(findings), "One seed. The controller's belief changes, and the drivers' behaviour does not.")}
${fromHvs('Assumed rate', GRIDS.rate)}${fromHvs('Weight', GRIDS.weight)}`;
  return { body, figures, claims };
}

function imbalanceMap(findings: Findings): Markup | undefined {
  const values = allHvImbalance(findings);
  const text = { title: 'Vehicle imbalance, no AVs', unit: 'needed less supplied, per hour', source: findings.source };
  return values && zoneMap({ ...text, above: 'shortage', below: 'surplus' }, findings.plan.days[0], values);
}

function sharePlot(findings: Findings): Markup {
  const panel = (key: MeasureKey): Panel => ({
    title: MEASURES[key].label,
    unit: findings.shown(key).unit,
    xLabel: SHARE_LABEL,
    series: Object.entries({ stackelberg: 'Stackelberg', baseline: 'Baseline' }).map(([controller, name]) => {
      const cases = findings.cases(GRIDS.shares, { controller });
      return { name, points: pointsOf(cases, percentAvs, (each) => findings.level(each, key), MEASURES[key].factor) };
    }),
  });
  const keys: MeasureKey[] = [...HEADLINES, 'driverEarningsPerHourP10', 'driverEarningsPerHourP90'];
  return linePlot({ title: 'The measures against the share of AVs', source: findings.source }, keys.map(panel));
}

function noisePlot(findings: Findings): Markup {
  const lines: [string, Case[]][] = [
    ['Perfect forecast', findings.cases(GRIDS.foresight)],
    ['Mean forecast', findings.cases(GRIDS.noise, { travelTimeNoise: 0 })],
    ['Mean forecast, 10% travel-time noise', findings.cases(GRIDS.noise, { travelTimeNoise: 0.1 })],
    ['Mean forecast, 20% travel-time noise', findings.cases(GRIDS.noise, { travelTimeNoise: 0.2 })],
  ];
  const shares = [...new Set(lines[0][1].map(percentAvs))];
  // With one share of AVs, the kinds of error make the axis.
  const byError = (measure: MeasureKey): Pick<Panel, 'xLabel' | 'categories' | 'series'> => ({
    xLabel: `What the controller knows, at ${shares[0]}% AVs`,
    categories: ['The future', 'Mean demand', '+ 10% noise', '+ 20% noise'],
    series: [{ name: '', points: lines.flatMap(([, cases], at) => gains(findings, cases, () => at, measure)) }],
  });
  const panel = (measure: MeasureKey, title: string): Panel => ({
    ...GAIN,
    title,
    xLabel: SHARE_LABEL,
    series: lines.map(([name, cases]) => ({ name, points: gains(findings, cases, percentAvs, measure) })),
    ...(shares.length === 1 && byError(measure)),
  });
  const source = `${findings.source} Bars: 95% confidence intervals over ${lines[0][1][0].pairs.length} seeds.`;
  return linePlot({ title: 'The gain from AVs under errors of prediction', source }, [
    panel('systemEarnings', GAIN.title),
    panel('driverEarningsPerHour', 'Driver earnings per hour'),
  ]);
}

function sensitivityPlot(findings: Findings): Markup {
  const byShare = (grid: string, key: 'assumedDriverRatePerMinute' | 'followerWeight'): Series[] =>
    [...new Set(findings.cases(grid).map(({ point }) => point.avShare))].map((avShare) => {
      const cases = findings.cases(grid, { avShare });
      const points = gains(findings, cases, ({ point }) => Number(point[key]), 'systemEarnings');
      return { name: `${percentAvs(cases[0])}% AVs`, points };
    });
  const truth = settingsOf(findings.cases(GRIDS.rate)[0]).driverRatePerMinute;
  const rateLabel = `Assumed driver rate v, ${findings.plan.days[0].currency} per minute (truly ${truth})`;
  return linePlot({ title: "The gain from AVs against the controller's parameters", source: findings.source }, [
    { ...GAIN, xLabel: rateLabel, series: byShare(GRIDS.rate, 'assumedDriverRatePerMinute') },
    { ...GAIN, xLabel: "Weight λ of the drivers' gain", series: byShare(GRIDS.weight, 'followerWeight') },
  ]);
}

function gains(findings: Findings, cases: readonly Case[], x: (each: Case) => number, measure: MeasureKey): Point[] {
  return pointsOf(cases, x, (each) => findings.percentChange(each, measure));
}

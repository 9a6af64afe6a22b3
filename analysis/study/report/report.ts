import { avsAreFree, FREE_AVS_NOTE } from '../../../shared/domain/av-cost.ts';
import { ESTIMATED_FARES_NOTE } from '../../../shared/look/estimated-fares.ts';
import { fixed, signed } from '../../../shared/look/numbers.ts';
import { inWords } from '../../../shared/look/setting-labels.ts';
import { waitAside } from '../../../shared/look/unchecked-waits.ts';
import { SETTINGS, type Settings } from '../../../shared/scenario/settings.ts';
import { type Content, html, htmlTable, type Markup } from '../../pages/html.ts';
import { page } from '../../pages/page.ts';
import { type Case, describe, nameOfDays, warningsOf } from '../plan.ts';
import type { Findings } from './findings.ts';
import { withMargin } from './parts.ts';

export interface Figure {
  /** Its file's name, without the ending. */
  readonly name: string;
  readonly svg: Markup;
}

export interface Claim {
  readonly section: string;
  readonly claim: string;
  readonly paper: string;
  readonly here: string;
}

/** What a kind of study puts in its report. */
export interface Chapters {
  readonly body: Content;
  readonly figures: readonly Figure[];
  readonly claims?: readonly Claim[];
}

export interface Failure {
  readonly settings: Partial<Settings>;
  readonly error: string;
}

export function reportPage(findings: Findings, { body }: Chapters, failed: readonly Failure[]): string {
  const { study, days, jobs, cases, version } = findings.plan;
  const synthetic = days.some((day) => day.synthetic);
  const runs = cases.flatMap(({ pairs }) => pairs.map(({ run }) => run.settings));
  const fixedSettings = Object.entries(cases[0].pairs[0].run.settings)
    .filter(([key]) => key !== 'seed' && !findings.varied.includes(key as keyof Settings))
    .filter(([key, value]) => runs.every((run) => String(run[key as keyof Settings]) === String(value)))
    .map(([key, value]) => [`${SETTINGS[key as keyof Settings].label} (${key})`, JSON.stringify(value)]);
  const failures = failed.map(({ settings, error }) => [describe(settings), error]);
  return page(
    `${study.name} · ${nameOfDays(days)}${synthetic ? ' (synthetic)' : ''}`,
    html`<p class="conclusion">${conclusionOf(findings)}</p>
${study.description && html`<p>${study.description}</p>`}
${days.map(({ description, zones, clock }) => html`<p>${description} ${fixed(zones.length)} zones, from ${clock.start}${clock.date && ` on ${clock.date}`}, in steps of ${clock.stepMinutes} min.</p>`)}
<p>${fixed(findings.results.size)} of ${fixed(jobs.length)} distinct runs finished. Money is in ${days[0].currency}, summed over a run.
${findings.varied.includes('avShare') && 'A share of AVs replaces drivers: each AV takes the place and hours of one.'}</p>
${runs.some(avsAreFree) && html`<p class="alert">${FREE_AVS_NOTE}</p>`}
${days.some(({ demand }) => demand.faresEstimated) && html`<p class="alert">${ESTIMATED_FARES_NOTE}</p>`}
${synthetic && html`<p class="alert">The demand of this scenario is synthetic: generated, not observed.</p>`}
${warningsOf(findings.plan).map((warning) => html`<p class="alert">${warning}</p>`)}
${failed.length > 0 && html`<h2>Failed runs</h2><p class="alert">These are missing from every figure and table. Starting the sweep again retries them.</p>${htmlTable(['Run', 'Error'], failures, 2)}`}
${body}
<h2>Method</h2>
<p>Runs with the same seed meet the same passengers, so differences are taken seed by seed. A figure after ± is half the
width of the 95% confidence interval of the mean, by Student's t, with no correction for making many comparisons.
${days.length > 1 ? "Each day's seeds are averaged, and the interval is taken over the days. It leaves out the model's errors." : "It covers the simulation's randomness, and neither other days nor the model's errors. One seed gives no interval."}
Every measure of every run is in runs.csv, and every estimate in summary.csv. Made by mixfleet ${version}.</p>
<details><summary>Settings that all runs share</summary>${htmlTable(['Setting', 'Value'], fixedSettings)}</details>`,
  );
}

/** The best and the worst of the first grid's cases, by operator profit if all of them seek it, and else by system earnings. */
function conclusionOf(findings: Findings): string {
  const { grids, baseline } = findings.plan.study;
  const cases = findings.cases(grids[0].name).filter(({ pairs }) => pairs[0].run.key !== pairs[0].baseline.key);
  const seeksProfit = cases.every(({ pairs }) =>
    pairs.every(({ run }) => run.settings.objective === 'operator-profit'),
  );
  const measure = seeksProfit ? 'operatorProfit' : 'systemEarnings';
  // A baseline of 0 gives no percentage.
  const inMoney = cases.some((each) => findings.difference(each, measure) && !findings.percentChange(each, measure));
  const unit = inMoney ? ` ${findings.plan.days[0].currency}` : '%';
  const ranked = cases
    .flatMap((each) => {
      const change = inMoney ? findings.difference(each, measure) : findings.percentChange(each, measure);
      return change ? { each, change, told: `${withMargin(change, signed, 1)}${unit} (${inWords(each.point)})` } : [];
    })
    .sort((a, b) => b.change.mean - a.change.mean);
  if (ranked.length === 0) return 'No finished run differs from its baseline, so there is nothing to compare.';
  const [best, worst] = [ranked[0], ranked[ranked.length - 1]];
  const range = best === worst ? `by ${best.told}` : `at best by ${best.told}, and at worst by ${worst.told}`;
  const { mean, margin } = best.change;
  const doubt =
    margin === null
      ? ' One seed cannot tell a small change from chance.'
      : Math.abs(mean) <= margin
        ? ' The first may be chance.'
        : '';
  const subject = seeksProfit ? 'operator profit changes' : 'system earnings change';
  const effects = seeksProfit ? sideEffectsOf(findings, best.each) : '';
  return `Against the baseline (${inWords(baseline)}), ${subject} ${range}.${doubt}${effects}`;
}

/** What the most profitable case does to drivers and passengers. */
function sideEffectsOf(findings: Findings, best: Case): string {
  const pay = findings.percentChange(best, 'driverEarningsPerHour');
  const wait = findings.difference(best, 'meanWaitMinutes');
  const effects = [
    pay && `drivers' hourly pay changes by ${withMargin(pay, signed, 1)}%`,
    wait && `the mean wait changes by ${withMargin(wait, signed, 2)} minutes${waitAside(findings.waitsAreChecked)}`,
  ].filter(Boolean);
  return effects.length > 0 ? ` Where profit does best, ${effects.join(', and ')}.` : '';
}

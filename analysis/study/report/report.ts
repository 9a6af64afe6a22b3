import { avsAreFree, FREE_AVS_NOTE } from '../../../shared/domain/av-cost.ts';
import { fixed, signed } from '../../../shared/look/numbers.ts';
import { inWords } from '../../../shared/look/setting-labels.ts';
import { SETTINGS, type Settings } from '../../../shared/scenario/settings.ts';
import { type Content, html, htmlTable, type Markup } from '../../pages/html.ts';
import { page } from '../../pages/page.ts';
import { describe, nameOfDays, warningsOf } from '../plan.ts';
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

/** The best and the worst of the first grid's cases, by system earnings. */
function conclusionOf(findings: Findings): string {
  const { grids, baseline } = findings.plan.study;
  const ranked = findings
    .cases(grids[0].name)
    .filter(({ pairs }) => pairs[0].run.key !== pairs[0].baseline.key)
    .flatMap((each) => {
      const change = findings.percentChange(each, 'systemEarnings');
      return change ? { change, told: `${withMargin(change, signed, 1)}% (${inWords(each.point)})` } : [];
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
  return `Against the baseline (${inWords(baseline)}), system earnings change ${range}.${doubt}`;
}

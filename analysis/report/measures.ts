import { hasStages } from '../../shared/domain/stages.ts';
import { fixed, signed } from '../../shared/look/numbers.ts';
import { uncheckedWaitsNote } from '../../shared/look/unchecked-waits.ts';
import {
  BY_GROUP,
  HEADLINES,
  hasValue,
  isListed,
  MEASURES,
  type MeasureKey,
} from '../../shared/protocol/measure-table.ts';
import { type Content, html, htmlTable, type Markup } from '../pages/html.ts';
import { type ShownMeasure, shownMeasure } from '../pages/measure-labels.ts';
import type { RunHistory } from './run-history.ts';

const MIXED_CURRENCIES = 'own currency';

/** The runs' currency, or a phrase for it where they differ. */
export function currencyOf(runs: readonly RunHistory[]): string {
  const currencies = new Set(runs.map(({ state }) => state.scenario.currency));
  return currencies.size === 1 ? runs[0].state.scenario.currency : MIXED_CURRENCIES;
}

export function otherMeasuresTable(runs: readonly RunHistory[]): Markup {
  const shownAbove = [...HEADLINES, ...BY_GROUP['By fleet']];
  const others = Object.values(BY_GROUP).flatMap((keys) => keys.filter((key) => !shownAbove.includes(key)));
  const anyHasStages = runs.some(({ state }) => hasStages(state.scenario, state.settings));
  return measuresTable(
    runs,
    others.filter((key) => isListed(key, anyHasStages)),
  );
}

export function reasonsTable(runs: readonly RunHistory[]): Markup {
  const share = ({ measures }: RunHistory, count: number): Content =>
    html`${fixed(count)}${measures.requests > 0 && html`<small>${fixed((100 * count) / measures.requests, 1)}% of requests</small>`}`;
  const rows = BY_GROUP.Unserved.map((key) => [defined(key), ...runs.map((run) => share(run, run.measures[key]))]);
  const all = runs.map((run) => share(run, run.measures.requests - run.measures.served));
  return htmlTable(['Reason', ...runs.map(({ name }) => name)], [...rows, ['All unserved', ...all]]);
}

export function measuresTable(runs: readonly RunHistory[], keys: readonly MeasureKey[]): Markup {
  const shown = keys.map((key) => shownMeasure(key, currencyOf(runs)));
  const rows = shown.map((measure) => [
    defined(measure.key),
    measure.unit,
    ...runs.map((run, index) => {
      if (!hasValue(run.measures, measure.key)) return '–';
      const value = fixed(measure.factor * run.measures[measure.key], measure.decimals);
      return html`${value}${index > 0 && hasValue(runs[0].measures, measure.key) && html`<small>${difference(measure, runs[0], run)}</small>`}`;
    }),
  ]);
  return html`${htmlTable(['Measure', 'Unit', ...runs.map(({ name }) => name)], rows, 2)}${waitsNote(runs)}`;
}

function waitsNote(runs: readonly RunHistory[]): Content {
  const unchecked = runs.filter((run) => !run.waitsAreChecked).map(({ name }) => name);
  const whose = unchecked.length < runs.length ? unchecked.join(', ') : undefined;
  return unchecked.length > 0 && html`<p><small>${uncheckedWaitsNote(whose)}</small></p>`;
}

function defined(key: MeasureKey): Markup {
  return html`${MEASURES[key].label}<small>${MEASURES[key].meaning}</small>`;
}

function difference({ key, unit, factor, decimals }: ShownMeasure, first: RunHistory, run: RunHistory): string {
  if (unit.startsWith(MIXED_CURRENCIES) && first.state.scenario.currency !== run.state.scenario.currency)
    return 'another currency';
  const [base, change] = [first.measures[key], run.measures[key] - first.measures[key]];
  if (change === 0) return 'same';
  const amount = signed(factor * change, decimals);
  if (unit === '%') return `${amount} points`;
  return base === 0 ? amount : `${amount} (${signed((100 * change) / Math.abs(base), 1)}%)`;
}

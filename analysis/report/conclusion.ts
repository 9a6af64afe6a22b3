import { fixed } from '../../shared/look/numbers.ts';
import { waitAside } from '../../shared/look/unchecked-waits.ts';
import { hasValue, type MeasureKey } from '../../shared/protocol/measure-table.ts';
import type { RunHistory } from './run-history.ts';

/** What the runs show, in a few sentences: the first by itself, and each of the others against it. */
export function conclusionOf([first, ...others]: readonly RunHistory[]): string[] {
  const { measures, state, name } = first;
  if (measures.requests === 0) return [`${name} has no measured request.`];
  const { currency } = state.scenario;
  const wait = hasValue(measures, 'meanWaitMinutes')
    ? `, after a mean wait of ${fixed(measures.meanWaitMinutes, 1)} minutes${waitAside(first.waitsAreChecked)}`
    : '';
  const own = `In ${name}, the fleet served ${fixed(100 * measures.acceptanceRate, 1)}% of ${fixed(measures.requests)} requests${wait}. System earnings were ${fixed(measures.systemEarnings)} ${currency}. The operator's profit was ${fixed(measures.operatorProfit)}, and drivers earned ${fixed(measures.driverEarnings)}.`;
  const against = others.map((run) => {
    if (run.state.scenario.currency !== currency || run.state.step !== state.step) {
      return `${run.name} cannot be set against it in one figure.`;
    }
    const change = (key: MeasureKey): number => run.measures[key] - measures[key];
    const money = (key: MeasureKey): string =>
      measures[key] === 0
        ? inWords(change(key), ` ${currency}`, 'higher', 'lower')
        : inWords((100 * change(key)) / Math.abs(measures[key]), '%', 'higher', 'lower');
    const earns = `system earnings are ${money('systemEarnings')}, the operator's profit is ${money('operatorProfit')}, and drivers' total earnings are ${money('driverEarnings')}`;
    const serves = inWords(100 * change('acceptanceRate'), ' points', 'more', 'fewer');
    const waits = inWords(change('meanWaitMinutes'), ' minutes', 'longer', 'less');
    return `Against that, in ${run.name} ${earns}. It serves ${serves}, and its passengers wait ${waits}${waitAside(first.waitsAreChecked && run.waitsAreChecked)}.`;
  });
  return [own, ...against];
}

function inWords(change: number, unit: string, above: string, below: string): string {
  const size = fixed(Math.abs(change), 1);
  return size === '0.0' ? 'the same' : `${size}${unit} ${change > 0 ? above : below}`;
}

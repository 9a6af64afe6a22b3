import { computed } from '@preact/signals';
import type { JSX } from 'preact';
import { avsAreFree } from '../../../../shared/domain/av-cost.ts';
import { fixed, signed } from '../../../../shared/look/numbers.ts';
import { UNCHECKED_WAITS } from '../../../../shared/look/unchecked-waits.ts';
import {
  BY_GROUP,
  HEADLINES,
  hasValue,
  isListed,
  isWait,
  MEASURES,
  type MeasureKey,
  unitOf,
} from '../../../../shared/protocol/measure-table.ts';
import { hasStages, isElectric, main, other, shownStep, waitsAreChecked } from '../state/sides.ts';
import { atFork, forkStep, measuresOf } from '../state/since-fork.ts';
import { show, view } from '../state/view.ts';

type Reading = Record<'label' | 'unit' | 'meaning' | 'first' | 'second' | 'difference' | 'tone', string>;

const NONE = '–';
/** The strip has room for six. */
const STRIP = HEADLINES.slice(0, 6);

const measures = computed(() => [main, other].map(measuresOf));

function isFlattered(name: MeasureKey): boolean {
  return (
    name === 'operatorProfit' && [main, other].some(({ frame }) => frame.value && avsAreFree(frame.value.settings))
  );
}

function read(name: MeasureKey): Reading {
  const { label, unit, factor, decimals, better, meaning } = MEASURES[name];
  const [first, second] = [main, other].map(({ info }, side) => {
    const each = measures.value[side];
    // A file of an earlier format has no stages, and lacks their measures.
    const isKnown = each && hasValue(each, name) && isListed(name, info.value?.hasStages ?? false);
    return isKnown && Number.isFinite(each[name]) ? factor * each[name] : undefined;
  });
  const currencies = new Set([main, other].flatMap(({ info }) => info.value?.currency ?? []));
  const comparable = first !== undefined && second !== undefined && !(unit.includes('¤') && currencies.size > 1);
  const difference = comparable ? signed(second - first, decimals) : NONE;
  const trend = difference.startsWith('+') ? 'more' : difference.startsWith('−') ? 'less' : undefined;
  return {
    tone: !trend || better === 'neither' ? '' : trend === better ? 'better' : 'worse',
    label,
    unit: unitOf(name, [...currencies].join(' | ')) + (isFlattered(name) ? ', AVs free' : ''),
    meaning,
    first: first === undefined ? NONE : fixed(first, decimals),
    second: second === undefined ? NONE : fixed(second, decimals),
    difference,
  };
}

export function Headlines(): JSX.Element {
  return (
    <dl class="card headlines">
      {STRIP.map((name) => {
        const { label, unit, meaning, first, second, difference, tone } = read(name);
        return (
          <div key={name} title={meaning}>
            <dt>{label}</dt>
            <dd>
              <b>{first}</b> <small>{unit}</small>
            </dd>
            {other.info.value && (
              <dd class="versus">
                B {second} <strong class={tone}>{difference}</strong>
              </dd>
            )}
            {isWait(name) && !waitsAreChecked.value && <dd class="unchecked">{UNCHECKED_WAITS}</dd>}
          </div>
        );
      })}
      {atFork.value && <small class="since">Since the fork</small>}
    </dl>
  );
}

export function MeasureTable(): JSX.Element {
  const comparing = other.info.value !== undefined;
  const warmupSteps = main.frame.value?.settings.warmupSteps ?? 0;
  const groups = Object.entries(BY_GROUP).filter(([group]) => group !== 'Charging' || isElectric.value);
  const scope =
    shownStep.value < warmupSteps
      ? `Measuring starts with step ${warmupSteps}.`
      : `From step ${Math.max(warmupSteps, atFork.value ? forkStep.value : 0)} to the end of step ${shownStep.value}.`;
  return (
    <table class="measures">
      <caption>
        {scope}{' '}
        {forkStep.value > 0 && (
          <button
            type="button"
            class="link"
            onClick={() => show({ since: view.value.since === 'fork' ? 'start' : 'fork' })}
          >
            Count from the {view.value.since === 'fork' ? 'start' : 'fork'}
          </button>
        )}
      </caption>
      {groups.map(([group, names]) => (
        <tbody key={group}>
          <tr class="group">
            <th scope="rowgroup">
              {group}
              {group === 'Waiting' && !waitsAreChecked.value && <small class="unchecked">{UNCHECKED_WAITS}</small>}
            </th>
            {(comparing ? ['A', 'B', 'B − A'] : ['']).map((title) => (
              <td key={title}>{title}</td>
            ))}
          </tr>
          {names
            .filter((name) => isListed(name, hasStages.value))
            .map((name) => (
              <MeasureRows key={name} name={name} comparing={comparing} />
            ))}
        </tbody>
      ))}
    </table>
  );
}

function MeasureRows({ name, comparing }: { name: MeasureKey; comparing: boolean }): JSX.Element {
  const { label, unit, meaning, first, second, difference, tone } = read(name);
  return (
    <>
      <tr data-measure={name}>
        <th scope="row">
          {label} <small>{unit}</small>
          {MEASURES[name].fleet && isWait(name) && !waitsAreChecked.value && (
            <small class="unchecked">{UNCHECKED_WAITS}</small>
          )}
        </th>
        <td class={comparing ? '' : 'strong'}>{first}</td>
        {comparing && <td>{second}</td>}
        {comparing && <td class={`strong ${tone}`}>{difference}</td>}
      </tr>
      <tr class="meaning">
        <td colSpan={comparing ? 4 : 2}>{meaning}</td>
      </tr>
    </>
  );
}

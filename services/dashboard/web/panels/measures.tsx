import type { JSX } from 'preact';
import { hasValue } from '../../../../shared/protocol/has-value.ts';
import type { Measures } from '../../../../shared/protocol/measures.ts';
import { formatNumber, formatSigned } from '../format.ts';
import { glossary } from '../state/glossary.ts';
import { main, other, shownStep } from '../state/sides.ts';
import { HEADLINES, MEASURES } from './measure-list.ts';

type Name = keyof Measures;
type Reading = Record<'label' | 'unit' | 'meaning' | 'first' | 'second' | 'difference', string>;

const NONE = '–';
const NAMES = Object.keys(MEASURES) as Name[];
const GROUPS = [...new Set(NAMES.map((name) => MEASURES[name].group))];

function read(name: Name): Reading {
  const { label, unit, decimals } = MEASURES[name];
  const factor = unit === '%' ? 100 : 1;
  const [first, second] = [main, other].map(({ frame }) =>
    frame.value && hasValue(frame.value.measures, name) ? factor * frame.value.measures[name] : undefined,
  );
  const currencies = new Set([main, other].flatMap(({ info }) => info.value?.currency ?? []));
  const comparable = first !== undefined && second !== undefined && !(unit.includes('¤') && currencies.size > 1);
  return {
    label,
    unit: unit.replace('¤', () => [...currencies].join(' | ')),
    meaning: glossary.value?.measures[name].description ?? '',
    first: first === undefined ? NONE : formatNumber(first, decimals),
    second: second === undefined ? NONE : formatNumber(second, decimals),
    difference: comparable ? formatSigned(second - first, decimals) : NONE,
  };
}

export function Headlines(): JSX.Element {
  return (
    <dl class="card headlines">
      {HEADLINES.map((name) => {
        const { label, unit, meaning, first, second, difference } = read(name);
        return (
          <div key={name} title={meaning}>
            <dt>{label}</dt>
            <dd>
              <b>{first}</b> <small>{unit}</small>
            </dd>
            {other.info.value && (
              <dd class="versus">
                B {second} <strong>{difference}</strong>
              </dd>
            )}
          </div>
        );
      })}
    </dl>
  );
}

export function MeasureTable(): JSX.Element {
  const comparing = other.info.value !== undefined;
  const warmupSteps = main.frame.value?.settings.warmupSteps ?? 0;
  const scope =
    shownStep.value < warmupSteps
      ? `Measuring starts with step ${warmupSteps}.`
      : `From step ${warmupSteps} to the end of step ${shownStep.value}.`;
  return (
    <table class="measures">
      <caption>{scope}</caption>
      {GROUPS.map((group) => (
        <tbody key={group}>
          <tr class="group">
            <th scope="rowgroup">{group}</th>
            {(comparing ? ['A', 'B', 'B − A'] : ['']).map((title) => (
              <td key={title}>{title}</td>
            ))}
          </tr>
          {NAMES.filter((name) => MEASURES[name].group === group).map((name) => (
            <MeasureRows key={name} name={name} comparing={comparing} />
          ))}
        </tbody>
      ))}
    </table>
  );
}

function MeasureRows({ name, comparing }: { name: Name; comparing: boolean }): JSX.Element {
  const { label, unit, meaning, first, second, difference } = read(name);
  return (
    <>
      <tr data-measure={name}>
        <th scope="row">
          {label} <small>{unit}</small>
        </th>
        <td class={comparing ? '' : 'strong'}>{first}</td>
        {comparing && <td>{second}</td>}
        {comparing && <td class="strong">{difference}</td>}
      </tr>
      <tr class="meaning">
        <td colSpan={comparing ? 4 : 2}>{meaning}</td>
      </tr>
    </>
  );
}

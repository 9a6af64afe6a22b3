import type { JSX } from 'preact';
import { timeAt } from '../format.ts';
import { option } from '../option.tsx';
import { span } from '../state/period.ts';
import { main } from '../state/sides.ts';
import { show, view } from '../state/view.ts';

const MOST_TIMES = 60;
const USUAL = { step: 'This step', hour: 'This hour', all: 'The whole run' };

/** Chooses the steps that the map's colours cover. */
export function PeriodChoice(): JSX.Element | null {
  const city = main.city.value;
  const steps = main.info.value?.steps ?? 0;
  const { period } = view.value;
  const { from, to } = span.value;
  if (!city) return null;
  const every = [5, 15, 30, 60].find((size) => steps / size <= MOST_TIMES) ?? 60 * Math.ceil(steps / MOST_TIMES / 60);
  const marks = [
    ...new Set([...Array.from({ length: Math.ceil(steps / every) }, (_, at) => at * every), steps, from, to]),
  ].sort((a, b) => a - b);
  const end = (label: 'From' | 'To', value: number, isAllowed: (step: number) => boolean): JSX.Element => (
    <select
      aria-label={label}
      value={value}
      onChange={({ currentTarget: { value: step } }) =>
        show({ period: label === 'From' ? `${step}-${to}` : `${from}-${step}` })
      }
    >
      {marks.filter(isAllowed).map((step) => option(step, timeAt(city, step)))}
    </select>
  );
  return (
    <div class="period">
      <select
        aria-label="Period"
        value={period in USUAL ? period : 'chosen'}
        onChange={({ currentTarget: { value } }) => show({ period: value === 'chosen' ? `${from}-${to}` : value })}
      >
        {Object.entries({ ...USUAL, chosen: 'From…' }).map(([value, label]) => option(value, label))}
      </select>
      {!(period in USUAL) && (
        <>
          {end('From', from, (step) => step < to)}
          to
          {end('To', to, (step) => step > from)}
        </>
      )}
    </div>
  );
}

import type { JSX } from 'preact';
import { timeAt } from '../format.ts';
import { span } from '../state/period.ts';
import { main } from '../state/sides.ts';
import { show, view } from '../state/view.ts';

const MOST_TIMES = 60;
const USUAL = { step: 'This step', hour: 'This hour', all: 'The whole run' };

/** Chooses the steps that the map's colours cover. */
export function PeriodChoice(): JSX.Element | null {
  const [city, steps, { period }, { from, to }] = [
    main.city.value,
    main.info.value?.steps ?? 0,
    view.value,
    span.value,
  ];
  if (!city) return null;
  const every = [5, 15, 30, 60].find((size) => steps / size <= MOST_TIMES) ?? 60 * Math.ceil(steps / MOST_TIMES / 60);
  const marks = [
    ...new Set([...Array.from({ length: Math.ceil(steps / every) }, (_, at) => at * every), steps, from, to]),
  ].sort((a, b) => a - b);
  const end = (label: string, value: number, choices: number[], periodWith: (step: string) => string): JSX.Element => (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => show({ period: periodWith(event.currentTarget.value) })}
    >
      {choices.map((step) => (
        <option key={step} value={step}>
          {timeAt(city, step)}
        </option>
      ))}
    </select>
  );
  return (
    <div class="period">
      <select
        aria-label="Period"
        value={period in USUAL ? period : 'chosen'}
        onChange={({ currentTarget: { value } }) => show({ period: value === 'chosen' ? `${from}-${to}` : value })}
      >
        {Object.entries({ ...USUAL, chosen: 'From…' }).map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
      {!(period in USUAL) && (
        <>
          {end(
            'From',
            from,
            marks.filter((step) => step < to),
            (step) => `${step}-${to}`,
          )}
          to
          {end(
            'To',
            to,
            marks.filter((step) => step > from),
            (step) => `${from}-${step}`,
          )}
        </>
      )}
    </div>
  );
}

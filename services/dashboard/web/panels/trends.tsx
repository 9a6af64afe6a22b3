import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { fixed } from '../../../../shared/look/numbers.ts';
import { markWait } from '../../../../shared/look/unchecked-waits.ts';
import { hasStages, isElectric, main, other, type Side, shownStep, waitsAreChecked } from '../state/sides.ts';
import { show, view } from '../state/view.ts';
import { palette } from '../theme.ts';
import { CANCELLED_CHART, CHARGING_CHARTS, CHARTS, type ChartPlan, type Line } from './chart-list.ts';
import { keepPlotted, showsDifference, smoothing } from './plot.ts';

export function Trends(): JSX.Element {
  const [requests, ...others] = CHARTS;
  const plans = [
    requests,
    ...(isElectric.value ? CHARGING_CHARTS : []),
    ...others,
    ...(hasStages.value ? [CANCELLED_CHART] : []),
  ];
  return (
    <section class="trends" aria-label="Trends">
      {(other.info.value || smoothing.value > 1) && (
        <div class="row choice">
          {other.info.value &&
            (['difference', 'both'] as const).map((charts) => (
              <button
                key={charts}
                type="button"
                aria-pressed={view.value.charts === charts}
                onClick={() => show({ charts })}
              >
                {charts === 'both' ? 'Both runs' : 'B less A'}
              </button>
            ))}
          {smoothing.value > 1 && <small>Means over {smoothing.value} steps</small>}
        </div>
      )}
      {plans.map((plan) => (
        <Chart key={plan.title} plan={plan} />
      ))}
    </section>
  );
}

function Chart({ plan }: { plan: ChartPlan }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const { title, unit, meaning, lines, decimals } = plan;
  useEffect(() => keepPlotted(holder.current as HTMLElement, plan), [plan, palette.value, main.city.value]);
  const sides = other.info.value ? [main, other] : [main];
  const valueIn = ({ timeline }: Side, { read }: Line): string => {
    const row = timeline.value.steps[shownStep.value];
    const value = row ? read(row) : null;
    return value === null ? '–' : fixed(value, decimals);
  };
  const empty = !sides.some(({ timeline }) => timeline.value.steps.some((row) => lines[0].read(row) !== null));
  const loading = main.timeline.value.steps.length === 0 && (main.info.value?.steps ?? 0) > 0;
  return (
    <figure>
      <figcaption>
        <h3>
          {title} <small>{unit.replace('¤', () => main.info.value?.currency ?? '')}</small>
        </h3>
        {sides.length > 1 && <small>{showsDifference.value ? 'B less A' : 'A solid | B dashed'}</small>}
      </figcaption>
      <p class="hint">{plan.isWait ? `${markWait(meaning, waitsAreChecked.value)}.` : meaning}</p>
      <ul class="readings">
        {lines.map((line) => (
          <li key={line.label}>
            <i class={`swatch ${line.colour}`} />
            {line.label} <b>{sides.map((side) => valueIn(side, line)).join(' | ')}</b>
          </li>
        ))}
      </ul>
      <div
        class={empty ? 'plot empty' : 'plot'}
        data-empty={loading ? 'Loading…' : 'None in this run so far'}
        ref={holder}
      />
    </figure>
  );
}

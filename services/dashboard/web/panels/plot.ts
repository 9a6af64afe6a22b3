import { computed, effect } from '@preact/signals';
import uPlot from 'uplot';
import { timeAt } from '../format.ts';
import { seek } from '../state/player.ts';
import { main, other, shownStep } from '../state/sides.ts';
import { view } from '../state/view.ts';
import { palette } from '../theme.ts';
import type { ChartPlan } from './chart-list.ts';

const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const TICK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 7200, 14_400, 28_800, 72_000];

/** Keeps a chart of the runs on screen in an element. The compared run is dashed. Returns how to stop. */
export function keepPlotted(element: HTMLElement, plan: ChartPlan): () => void {
  const size = (): { width: number; height: number } => ({ width: element.clientWidth, height: element.clientHeight });
  const plot = new uPlot({ ...size(), ...optionsFor(plan) }, dataFor(plan), element);
  plot.over.addEventListener('click', ({ offsetX }) => seek(Math.round(plot.posToVal(offsetX, 'x'))));
  const cursor = plot.over.appendChild(Object.assign(document.createElement('i'), { className: 'now' }));
  const observer = new ResizeObserver(() => plot.setSize(size()));
  observer.observe(element);
  const stops = [
    effect(() => plot.setData(dataFor(plan))),
    effect(() => {
      cursor.style.left = `${(100 * Math.max(0, shownStep.value)) / Math.max(1, stepCount() - 1)}%`;
    }),
  ];
  return () => {
    for (const stop of stops) stop();
    observer.disconnect();
    plot.destroy();
  };
}

function stepCount(): number {
  return main.timeline.value.steps.length;
}

export const showsDifference = computed(() => other.info.value !== undefined && view.value.charts === 'difference');
/** Each point is the mean of this many steps, up to its own. */
export const smoothing = computed(() =>
  other.info.value ? Math.min(30, Math.ceil(stepCount() / 20)) : Math.ceil(stepCount() / 240),
);

function dataFor({ lines }: ChartPlan): uPlot.AlignedData {
  const steps = Array.from({ length: stepCount() }, (_, step) => step);
  const [first, second] = [main, other].map(({ timeline: { value } }) =>
    lines.map(({ read }) => steps.map((step) => (value.steps[step] ? read(value.steps[step]) : null))),
  );
  const less = (value: number | null, base: number | null): number | null =>
    value === null || base === null ? null : value - base;
  const columns = showsDifference.value
    ? [
        ...second.map((values, line) => values.map((value, step) => less(value, first[line][step]))),
        ...lines.map(() => steps.map(() => null)),
      ]
    : [...first, ...second];
  return [steps, ...columns.map((values) => smoothed(values, smoothing.value))];
}

function smoothed(values: readonly (number | null)[], steps: number): (number | null)[] {
  let [total, count] = [0, 0];
  return values.map((value, step) => {
    const old = values[step - steps] ?? null;
    total += (value ?? 0) - (old ?? 0);
    count += Number(value !== null) - Number(old !== null);
    return value === null ? null : total / count;
  });
}

function optionsFor({ lines }: ChartPlan): Omit<uPlot.Options, 'width' | 'height'> {
  const [colours, city] = [palette.value, main.city.value];
  const remPx = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  const axis = {
    stroke: colours.muted,
    font: `${Math.round(0.75 * remPx)}px Inter, sans-serif`,
    ticks: { show: false },
    gap: 4,
  };
  const series = (dash: number[]): uPlot.Series[] =>
    lines.map(({ colour }) => ({
      stroke: colours[colour],
      width: dash.length > 0 ? 1.1 : 1.5,
      dash,
      points: { show: false },
    }));
  return {
    legend: { show: false },
    cursor: { show: false },
    padding: [6, 14, 0, 0],
    scales: {
      x: { time: false, range: (_, __, most) => [0, Math.max(1, most)] },
      y: { range: (_, least, most) => [Math.min(0, 1.05 * least || 0), most > 0 ? 1.05 * most : -0.1 * least || 1] },
    },
    axes: [
      {
        ...axis,
        size: 1.4 * remPx,
        space: 4 * remPx,
        grid: { show: false },
        incrs: TICK_STEPS,
        values: (_, steps) => steps.map((step) => (city ? timeAt(city, step) : step)),
      },
      {
        ...axis,
        size: 2.7 * remPx,
        space: 1.5 * remPx,
        grid: { stroke: colours.line, width: 1 },
        values: (_, values) => values.map(COMPACT.format),
      },
    ],
    series: [{}, ...series([]), ...series([3, 3])],
  };
}

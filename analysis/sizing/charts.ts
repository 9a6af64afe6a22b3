import { brief } from '../../shared/look/numbers.ts';
import { markWait } from '../../shared/look/unchecked-waits.ts';
import { MEASURES } from '../../shared/protocol/measure-table.ts';
import { html, type Markup } from '../pages/html.ts';
import { linePlot, type Panel } from '../pages/line-plot.ts';
import { drawn, label, svgPlot } from '../pages/svg.ts';
import type { Advice, Option } from './advice.ts';
import type { Doubt } from './doubts.ts';
import { avsInWords, periodOf } from './sentences.ts';

const [WIDTH, ROW] = [1020, 44];

export function optionsChart(advice: Advice, source: string): Markup {
  const { options, recommended, currency } = advice;
  const panel = (title: string, unit: string, y: (option: Option) => number, shown = options): Panel => ({
    title,
    unit,
    xLabel: 'AVs added',
    includeZero: true,
    isSpaced: true,
    series: [
      { name: '', points: shown.map((option) => ({ x: option.avs, y: y(option) })), moments: [recommended.avs] },
    ],
  });
  const withDrivers = options.filter(({ drivers }) => drivers > 0);
  return linePlot({ title: 'What each number of AVs does', source }, [
    panel('Change in profit', `${currency} ${periodOf(advice)}`, (option) => option.profitChange),
    panel('Drivers who stay', 'people', (option) => option.drivers),
    panel('What they earn', `${currency} an hour`, (option) => option.driverEarningsPerHour, withDrivers),
    panel('Trips in AVs', '% of those served', (option) => 100 * option.servedByAvsShare),
    panel('Requests served', '%', (option) => 100 * option.servedShare),
    panel(
      MEASURES.meanWaitMinutes.label,
      markWait('minutes', advice.waitsAreChecked),
      (option) => option.meanWaitMinutes,
    ),
  ]);
}

/** A bar for each doubt, under one for them all. */
export function doubtsChart(advice: Advice, source: string): Markup {
  const { avs, profitChange } = advice.nearest ?? advice.recommended;
  const { mean, low, high } = profitChange;
  const bars: Doubt[] = [
    { name: 'All together', tried: 'the range in the answer', down: low - mean, up: high - mean },
    ...advice.doubts,
  ];
  const height = ROW * bars.length + 50;
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const plot = drawn(0, 0, (Plot) => ({
    width: WIDTH,
    height,
    marginLeft: 320,
    marginRight: 30,
    marginTop: 0,
    marginBottom: 50,
    x: { zero: true, nice: true },
    y: { domain: bars.map(({ name }) => name), axis: null, padding: 0.45, paddingOuter: 0.225 },
    marks: [
      Plot.gridX({ ticks: 7, stroke: 'var(--rule)', strokeOpacity: 1 }),
      Plot.axisX({
        ticks: 7,
        tickFormat: (x: number) => brief(x, largest),
        label: label(`Change in profit with ${avsInWords(avs)}, ${advice.currency} ${periodOf(advice)}`),
        labelAnchor: 'center',
        labelArrow: 'none',
        labelOffset: 38,
      }),
      Plot.barX(bars, {
        y: 'name',
        x1: ({ down }: Doubt) => mean + down,
        x2: ({ up }: Doubt) => mean + up,
        fill: (doubt: Doubt) => (doubt === bars[0] ? 'var(--s1)' : 'var(--s5)'),
      }),
      Plot.ruleX([0], { stroke: 'var(--faint)' }),
      Plot.ruleX([mean], { stroke: 'var(--ink)', strokeDasharray: '4 3' }),
    ],
  }));
  const names = bars.map(
    ({ name, tried }, row) =>
      html`<text class="title" x="8" y="${ROW * row + 20}">${name}</text><text class="faint" x="8" y="${ROW * row + 35}">${tried}</text>`,
  );
  return svgPlot({ title: 'What moves the answer most', source }, WIDTH, height, [plot, names]);
}

import { times } from '../../shared/collections.ts';
import type { Box } from '../../shared/look/framing.ts';
import { brief } from '../../shared/look/numbers.ts';
import { timeOfDay } from '../../shared/scenario/clock.ts';
import { html, type Markup } from './html.ts';
import { COLOURS, drawn, label, type PlotText, svgPlot } from './svg.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
  /** An error bar reaches this far above and below. */
  readonly error?: number | null;
}

export interface Series {
  readonly name: string;
  readonly points: readonly Point[];
  /** Places on the x axis to mark with an upright line. */
  readonly moments?: readonly number[];
}

export interface Panel {
  readonly title: string;
  readonly unit: string;
  readonly xLabel: string;
  /** Names for x = 0, 1, 2…, which are then not joined by lines. */
  readonly categories?: readonly string[];
  /** x is in minutes from a midnight, and shown as the time of day. */
  readonly isClock?: boolean;
  readonly includeZero?: boolean;
  /** Ticks are evenly spaced, even where there are few points. */
  readonly isSpaced?: boolean;
  /** For many points: a line carries no marks. */
  readonly dense?: boolean;
  readonly series: readonly Series[];
}

const WIDTH = 1020;
const MARGINS = { marginLeft: 56, marginRight: 24, marginTop: 46, marginBottom: 46 };
const LEGEND = { lineHeight: 20, characterWidth: 7 };
const DASHES = ['none', '7 4', '2 3', '9 3 2 3', '4 4', '12 4'];
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'star', 'cross'] as const;
const TICK_MINUTES = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440];

/** Panels under one legend. A series keeps its colour, dash and mark in all of them; up to `COLOURS` series differ. */
export function linePlot(text: PlotText, panels: readonly Panel[], columns = Math.min(3, panels.length)): Markup {
  const names = [...new Set(panels.flatMap(({ series }) => series.map(({ name }) => name)))];
  const key = legend(names.length > 1 || names[0] ? names : []);
  const [width, height] = [WIDTH / columns, columns > 2 ? 250 : 320];
  const parts = panels.map((panel, index) => {
    const [left, top] = [(index % columns) * width, key.height + Math.floor(index / columns) * height];
    const isEmpty = panel.series.every(({ points }) => points.length === 0);
    return html`<text class="title" x="${left + 8}" y="${top + 16}">${panel.title}</text><text class="faint" x="${left + 8}" y="${top + 32}">${isEmpty ? 'No data' : panel.unit}</text>${!isEmpty && drawPanel(panel, names, { left, top, width, height })}\n`;
  });
  return svgPlot(text, WIDTH, key.height + Math.ceil(panels.length / columns) * height, [key.markup, parts]);
}

/** The library's own legends are HTML, which a picture that is also a file cannot hold. */
function legend(names: readonly string[]): { markup: Markup[]; height: number } {
  let [x, y] = [8, 16];
  const markup = names.map((name, index) => {
    const width = 60 + name.length * LEGEND.characterWidth;
    if (x > 8 && x + width > WIDTH) [x, y] = [8, y + LEGEND.lineHeight];
    const style = index % COLOURS;
    const entry = html`<path d="M${x} ${y}h32" stroke="var(--s${style})" stroke-width="2.5" stroke-dasharray="${DASHES[style]}"/><text x="${x + 38}" y="${y + 4}">${name}</text>`;
    x += width;
    return entry;
  });
  return { markup, height: names.length > 0 ? y + 14 : 0 };
}

function drawPanel(panel: Panel, names: readonly string[], { left, top, width, height }: Box): Markup {
  const { categories, series, isClock } = panel;
  const all = series.flatMap(({ points }) => points);
  const xs = [...new Set(all.map(({ x }) => x))].sort((a, b) => a - b);
  const largest = all.reduce((most, { y }) => Math.max(most, Math.abs(y)), 0);
  const dodge = categories || all.some(({ error }) => error) ? (xs.length === 1 ? 24 : 4) : 0;
  const spaced = isClock ? clockTicks(xs[0], xs[xs.length - 1], width / 80) : panel.isSpaced ? 3 : 5;
  const ticks = categories || (xs.length <= 7 && !panel.isSpaced) ? xs : spaced;
  const named = (x: number): string => label(categories?.[x] ?? (isClock ? timeOfDay(x) : brief(x)));
  return drawn(left, top, (Plot) => ({
    width,
    height,
    ...MARGINS,
    x: { type: 'linear', inset: 10, domain: categories && [-0.4, categories.length - 0.6] },
    y: { type: 'linear', nice: 5, zero: panel.includeZero, domain: largest === 0 ? [0, 1] : undefined },
    marks: [
      Plot.gridY({ ticks: 5, stroke: 'var(--rule)', strokeOpacity: 1 }),
      Plot.axisY({ ticks: 5, tickSize: 0, label: null, tickFormat: (y: number) => brief(y, largest) }),
      Plot.axisX({
        ticks,
        tickSize: 4,
        tickFormat: named,
        label: label(panel.xLabel),
        labelAnchor: 'center',
        labelArrow: 'none',
        labelOffset: 36,
      }),
      panel.includeZero ? Plot.ruleY([0]) : null,
      series.map(({ name, points: given, moments = [] }, index) => {
        const style = names.indexOf(name) % COLOURS;
        const [colour, dx] = [`var(--s${style})`, dodge * (index - (series.length - 1) / 2)];
        const points = given.toSorted((a, b) => a.x - b.x);
        const title = ({ x, y }: Point): string => `${label(name)} ${named(x)}: ${brief(y)}`;
        const end =
          (sign: number) =>
          ({ y, error }: Point): number =>
            y + sign * (error ?? 0);
        return [
          Plot.ruleX(
            moments.filter((x) => x >= xs[0] && x <= xs[xs.length - 1]),
            { stroke: colour, strokeOpacity: 0.5 },
          ),
          categories
            ? null
            : Plot.line(points, {
                x: 'x',
                y: 'y',
                dx,
                stroke: colour,
                strokeWidth: 1.8,
                strokeDasharray: DASHES[style],
              }),
          Plot.ruleX(
            points.filter(({ error }) => error),
            { x: 'x', y1: end(-1), y2: end(1), dx, stroke: colour },
          ),
          panel.dense && points.length > 1
            ? null
            : Plot.dot(points, { x: 'x', y: 'y', dx, r: 3.2, fill: colour, symbol: SYMBOLS[style], title }),
        ];
      }),
    ],
  }));
}

function clockTicks(first: number, last: number, most: number): number[] {
  const step =
    TICK_MINUTES.find((minutes) => (last - first) / minutes <= most) ?? 1440 * Math.ceil((last - first) / most / 1440);
  return times(Math.floor(last / step) - Math.ceil(first / step) + 1, (at) => step * (Math.ceil(first / step) + at));
}

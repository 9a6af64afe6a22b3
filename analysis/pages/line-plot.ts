import { html, type Markup } from './html.ts';
import { brief, roundTicks } from './numbers.ts';
import { COLOURS, type PlotText, pixel, svgPlot } from './svg.ts';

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
  readonly includeZero?: boolean;
  /** For many points: a line carries only a few marks. */
  readonly dense?: boolean;
  readonly series: readonly Series[];
}

const WIDTH = 1020;
const MARGIN = { left: 56, right: 22, top: 46, bottom: 50 };
const LEGEND = { lineHeight: 20, characterWidth: 7 };
const DENSE_MARKS = 4;
const DASHES = ['none', '7 4', '2 3', '9 3 2 3', '4 4', '12 4'];
const MARKS = [
  'm-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0',
  'm-3-3h6v6h-6z',
  'm0-4.5l4 7.5h-8z',
  'm0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z',
  'm0 4.5l4-7.5h-8z',
  'm-4.5 0l7.5-4v8z',
];

/** Panels under one legend. A series keeps its colour, dash and mark in all of them; up to `COLOURS` series differ. */
export function linePlot(text: PlotText, panels: readonly Panel[], columns = Math.min(3, panels.length)): Markup {
  const names = [...new Set(panels.flatMap(({ series }) => series.map(({ name }) => name)))];
  const key = legend(names.length > 1 || names[0] ? names : []);
  const [width, height] = [WIDTH / Math.max(2, columns), columns > 2 ? 250 : 320];
  const drawn = panels.map((panel, index) => {
    const [left, top] = [(index % columns) * width, key.height + Math.floor(index / columns) * height];
    return html`<g transform="translate(${pixel(left)} ${top})">${drawPanel(panel, names, width, height)}</g>\n`;
  });
  return svgPlot(text, WIDTH, key.height + Math.ceil(panels.length / columns) * height, [key.markup, drawn]);
}

function legend(names: readonly string[]): { markup: Markup[]; height: number } {
  let [x, y] = [8, 16];
  const markup = names.map((name, index) => {
    const width = 60 + name.length * LEGEND.characterWidth;
    if (x > 8 && x + width > WIDTH) [x, y] = [8, y + LEGEND.lineHeight];
    const style = index % COLOURS;
    const entry = html`<g class="s${style}">${line(`M${x} ${y}h32`, style)}${mark(x + 16, y, style)}<text x="${x + 38}" y="${y + 4}">${name}</text></g>`;
    x += width;
    return entry;
  });
  return { markup, height: names.length > 0 ? y + 14 : 0 };
}

function drawPanel(panel: Panel, names: readonly string[], width: number, height: number): Markup {
  const { categories, series } = panel;
  const heading = html`<text class="title" x="8" y="16">${panel.title}</text><text class="faint" x="8" y="32">${panel.unit}</text>`;
  const points = series.flatMap((each) => each.points);
  if (points.length === 0)
    return html`${heading}<text class="faint" x="${MARGIN.left}" y="${height / 2}">No data</text>`;

  const ys = points.flatMap(({ y, error }) => [y - (error ?? 0), y + (error ?? 0)]);
  const yTicks = roundTicks(...extent(panel.includeZero ? [0, ...ys] : ys));
  const xs = [...new Set(points.map(({ x }) => x))];
  const [least, most] = categories ? [-0.4, categories.length - 0.6] : extent(xs);
  const xTicks = categories || xs.length <= 7 ? xs : roundTicks(least, most).filter((x) => x >= least && x <= most);
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const toX = scale(least, most, MARGIN.left + 10, right - 10);
  const toY = scale(yTicks[0], yTicks[yTicks.length - 1], bottom, MARGIN.top);

  const largest = Math.max(...yTicks.map(Math.abs));
  const rules = yTicks.map(
    (y) =>
      html`<path class="${y === 0 ? 'axis' : 'rule'}" d="M${MARGIN.left} ${toY(y)}H${pixel(right)}"/><text class="faint" text-anchor="end" x="${MARGIN.left - 6}" y="${pixel(toY(y) + 4)}">${brief(y, largest)}</text>`,
  );
  const ticks = xTicks.map(
    (x) =>
      html`<path class="axis" d="M${toX(x)} ${bottom}v4"/><text class="faint" text-anchor="middle" x="${toX(x)}" y="${bottom + 17}">${categories?.[x] ?? brief(x)}</text>`,
  );
  const dodge = categories || points.some(({ error }) => error) ? (xs.length === 1 ? 24 : 4) : 0;
  const lines = series.map(({ name, points: own, moments = [] }, index) => {
    const style = names.indexOf(name) % COLOURS;
    const at = (x: number): number => pixel(toX(x) + dodge * (index - (series.length - 1) / 2));
    const sorted = own.toSorted((a, b) => a.x - b.x);
    const path = sorted.map(({ x, y }, step) => `${step === 0 ? 'M' : 'L'}${at(x)} ${toY(y)}`).join('');
    const every = panel.dense ? Math.ceil(sorted.length / DENSE_MARKS) : 1;
    const marked = sorted.filter((_, step) => (step + Math.floor((index * every) / series.length)) % every === 0);
    const uprights = moments.filter((x) => x >= least && x <= most).map((x) => `M${toX(x)} ${MARGIN.top}V${bottom}`);
    const upright = uprights.length > 0 && html`<path d="${uprights.join('')}" stroke="currentColor" opacity="0.5"/>`;
    const marks = marked.map(({ x, y, error }) => {
      const bar = error ? `M${at(x)} ${toY(y - error)}m-3 0h6m-3 0V${toY(y + error)}m-3 0h6` : '';
      return html`<g><title>${name} ${categories?.[x] ?? brief(x)}: ${brief(y)}</title>${bar && html`<path d="${bar}" stroke="currentColor" fill="none"/>`}${mark(at(x), toY(y), style)}</g>`;
    });
    return html`<g class="s${style}">${upright}${!categories && line(path, style)}${marks}</g>`;
  });
  return html`${heading}${rules}${ticks}<text text-anchor="middle" x="${pixel((MARGIN.left + right) / 2)}" y="${bottom + 35}">${panel.xLabel}</text>${lines}`;
}

function line(path: string, style: number): Markup {
  return html`<path d="${path}" fill="none" stroke="currentColor" stroke-width="1.8" stroke-dasharray="${DASHES[style]}"/>`;
}

function mark(x: number, y: number, style: number): Markup {
  return html`<path d="M${x} ${y}${MARKS[style]}" fill="currentColor"/>`;
}

function extent(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function scale(least: number, most: number, from: number, to: number): (value: number) => number {
  return (value) => pixel(from + (to - from) * (most > least ? (value - least) / (most - least) : 0.5));
}

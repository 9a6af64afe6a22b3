import { createRequire } from 'node:module';
import type * as PlotLibrary from '@observablehq/plot';
import type * as Xmldom from '@xmldom/xmldom';
import { DARK, LIGHT, type Palette } from '../../shared/look/palette.ts';
import { type Content, html, Markup } from './html.ts';

/** For runs and settings. Blue and orange are kept for the two fleets. */
const seriesOf = ({ ink, third }: Palette, isDark: boolean): string[] => [
  ink,
  third,
  ...(isDark ? ['#2fc79b', '#f58bb0', '#d9cf4a', '#98a4b5'] : ['#00936b', '#d14d80', '#9a8700', '#7c8898']),
];

/** The variables `--s0`, `--s1`… hold this many colours. */
export const COLOURS: number = seriesOf(LIGHT, false).length;
export const FONT = 'Inter, system-ui, sans-serif';

export function variablesOf(palette: Palette): string {
  const isDark = palette === DARK;
  const { ink, muted, line, high, low } = palette;
  const colours = {
    paper: isDark ? '#141a23' : '#fff',
    ink,
    faint: muted,
    rule: line,
    high: `rgb(${high})`,
    low: `rgb(${low})`,
  };
  const series = seriesOf(palette, isDark).map((colour, index) => [`s${index}`, colour]);
  return [...Object.entries(colours), ...series].map(([name, colour]) => `--${name}:${colour}`).join(';');
}

const STYLE = new Markup(
  `.plot{${variablesOf(LIGHT)};color:var(--faint);fill:var(--ink);font:12px ${FONT}}.plot .faint{fill:var(--faint)}` +
    `.plot .title{font-size:13px;font-weight:600}@media (prefers-color-scheme:dark){.plot{${variablesOf(DARK)}}}`,
);

export interface PlotText {
  /** Read out in place of the picture. */
  readonly title: string;
  /** Printed at the foot, so that it stays with the picture: what the data is. */
  readonly source: string;
}

const require = createRequire(import.meta.url);

/** Has Observable Plot draw one panel, at a place in a picture. The library is slow to load, so only this loads it. */
export function drawn(
  left: number,
  top: number,
  options: (Plot: typeof PlotLibrary) => PlotLibrary.PlotOptions,
): Markup {
  const Plot: typeof PlotLibrary = require('@observablehq/plot');
  // Enough of a DOM for marks and axes. Plot's legends, tips and `style` option need more.
  const { DOMImplementation, NAMESPACE }: typeof Xmldom = require('@xmldom/xmldom');
  const svg = Plot.plot({ document: new DOMImplementation().createDocument(NAMESPACE.SVG, 'svg'), ...options(Plot) });
  svg.removeChild(svg.getElementsByTagName('style')[0]);
  for (const name of ['class', 'font-family', 'font-size']) svg.removeAttribute(name);
  for (const [name, value] of Object.entries({ x: left, y: top, overflow: 'visible' })) svg.setAttribute(name, value);
  return new Markup(String(svg).replace(/ (?:d|transform)="[^"]*"/g, (shape) => shape.replace(/(\.\d)\d+/g, '$1')));
}

/** Characters that XML forbids are replaced. */
export function label(text: string): string {
  return text.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** A picture that carries its own style, so the same text serves inside a page and as a file. */
export function svgPlot({ title, source }: PlotText, width: number, bodyHeight: number, body: Content): Markup {
  const height = Math.ceil(bodyHeight) + 24;
  return html`<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" aria-label="${title}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<style>${STYLE}</style><rect fill="var(--paper)" width="${width}" height="${height}"/>
${body}
<text class="faint" x="8" y="${height - 8}">${source}</text>
</svg>
`;
}

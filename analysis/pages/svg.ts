import { type Content, html, Markup } from './html.ts';

/** Okabe and Ito's colours, which people with any common colour blindness can tell apart. */
const LIGHT = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#1c2128'];
const DARK = ['#56b4e9', '#f0843a', '#2fc79b', '#e29ac4', '#f0e442', '#e6eaee'];

/** The classes `s0`, `s1`… set `currentColor` to one of this many colours. */
export const COLOURS: number = LIGHT.length;

const theme = (colours: string[], paper: string, ink: string, faint: string, rule: string): string =>
  `.plot .paper{fill:${paper}}.plot text{fill:${ink}}.plot .faint{fill:${faint}}.plot .rule{stroke:${rule}}` +
  `.plot .axis{stroke:${faint}}${colours.map((colour, index) => `.plot .s${index}{color:${colour}}`).join('')}`;

const STYLE = new Markup(
  `.plot text{font:12px system-ui,sans-serif}.plot .title{font-size:13px;font-weight:600}` +
    `${theme(LIGHT, '#fff', '#1c2128', '#59636e', '#d8dee4')}` +
    `@media (prefers-color-scheme:dark){${theme(DARK, '#14181d', '#e6eaee', '#a0aab5', '#343c46')}}`,
);

export interface PlotText {
  /** Read out in place of the picture. */
  readonly title: string;
  /** Printed at the foot, so that it stays with the picture: what the data is. */
  readonly source: string;
}

/** A picture that carries its own style, so the same text serves inside a page and as a file. */
export function svgPlot({ title, source }: PlotText, width: number, bodyHeight: number, body: Content): Markup {
  const height = Math.ceil(bodyHeight) + 24;
  return html`<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" aria-label="${title}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<style>${STYLE}</style><rect class="paper" width="${width}" height="${height}"/>
${body}
<text class="faint" x="8" y="${height - 8}">${source}</text>
</svg>
`;
}

export function pixel(value: number): number {
  return Math.round(value * 10) / 10;
}

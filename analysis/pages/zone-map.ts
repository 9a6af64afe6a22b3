import type { Zone } from '../../shared/scenario/schema.ts';
import { html, type Markup } from './html.ts';
import { brief, signed } from './numbers.ts';
import { type PlotText, pixel, svgPlot } from './svg.ts';

export interface MapText extends PlotText {
  readonly unit: string;
  /** What values above and below zero mean. */
  readonly above: string;
  readonly below: string;
}

type Ring = readonly (readonly number[])[];

const WIDTH = 1020;
const MAP = { width: 740, height: 560, margin: 12 };
const SHADES = [1, 0.75, 0.5, 0.25];

/** Zones in orange above zero and in blue below it. Each side is scaled to its own extreme in `scaledTo`. */
export function zoneMap(text: MapText, zones: readonly Zone[], values: readonly number[], scaledTo = values): Markup {
  const { shapes, note } = shapesOf(zones);
  const corners = shapes.flat(2);
  const [[west, east], [south, north]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((pick) => corners.reduce((best, corner) => pick(best, corner[axis]), corners[0][axis])),
  );
  const zoom = Math.min(MAP.width / (east - west || 1), MAP.height / (north - south || 1));
  const place = ([x, y]: readonly number[]): string =>
    `${pixel(MAP.margin + (x - west) * zoom)} ${pixel(MAP.margin + (north - y) * zoom)}`;
  const [least, most] = [Math.min(0, ...scaledTo), Math.max(0, ...scaledTo)];
  const shaded = (path: string, value: number, label: string): Markup => {
    const opacity = value === 0 ? 0 : value / (value > 0 ? most : least);
    return html`<path class="axis ${value > 0 ? 's1' : 's0'}" d="${path}" fill="currentColor" fill-opacity="${opacity.toFixed(3)}" fill-rule="evenodd" stroke-width="0.5"><title>${label}</title></path>\n`;
  };
  const drawn = shapes.map((rings, zone) => {
    const path = rings.map((ring) => `M${withoutRepeats(ring.map(place)).join('L')}z`).join('');
    return shaded(path, values[zone], `${zones[zone].name ?? zones[zone].id}: ${signed(values[zone], 2)}`);
  });

  const left = pixel((east - west) * zoom + 3 * MAP.margin);
  const levels = [
    ...(most > 0 ? SHADES.map((shade) => shade * most) : []),
    0,
    ...(least < 0 ? SHADES.toReversed().map((shade) => shade * least) : []),
  ];
  const key = levels.map((level, row) => {
    const meaning = level === 0 ? '' : level === most ? text.above : level === least ? text.below : '';
    const label = `${level > 0 ? '+' : ''}${brief(Number(level.toPrecision(2)))} ${meaning}`;
    return html`${shaded(`M${left} ${50 + 20 * row}h20v20h-20z`, level, label)}<text x="${left + 28}" y="${64 + 20 * row}">${label}</text>`;
  });
  const heading = html`<text class="title" x="${left}" y="22">${text.title}</text><text class="faint" x="${left}" y="38">${text.unit}</text>`;
  const height = Math.max((north - south) * zoom + 2 * MAP.margin, 60 + 20 * levels.length);
  return svgPlot({ ...text, source: `${text.source} ${note}`.trim() }, WIDTH, height, [drawn, heading, key]);
}

/** Outlines where the scenario has them, else squares at the zones' centres, else squares in rows. */
function shapesOf(zones: readonly Zone[]): { shapes: Ring[][]; note: string } {
  const outlines = zones.map(({ polygons }) => polygons?.flat() ?? []);
  const centres = zones.map(({ longitude, latitude }, zone) =>
    longitude === undefined || latitude === undefined ? outlines[zone][0]?.[0] : [longitude, latitude],
  );
  if (centres.some((centre) => centre === undefined)) {
    const columns = Math.ceil(Math.sqrt(2 * zones.length));
    const shapes = zones.map((_, zone) => [square([zone % columns, -Math.floor(zone / columns)], 0.46)]);
    return { shapes, note: 'The zones have no coordinates, so they stand in rows in their order.' };
  }
  const eastScale = Math.cos((centres[0][1] * Math.PI) / 180);
  const project = ([longitude, latitude]: readonly number[]): number[] => [longitude * eastScale, latitude];
  const points = centres.map(project);
  const spread = Math.max(...points.map(([x, y]) => Math.hypot(x - points[0][0], y - points[0][1]))) || 0.01;
  const shapes = outlines.map((rings, zone) =>
    rings.length > 0
      ? rings.map((ring) => ring.map(project))
      : [square(points[zone], spread / (5 * Math.sqrt(zones.length)))],
  );
  return { shapes, note: '' };
}

function square([x, y]: readonly number[], half: number): Ring {
  return [
    [x - half, y - half],
    [x + half, y - half],
    [x + half, y + half],
    [x - half, y + half],
  ];
}

function withoutRepeats(corners: readonly string[]): string[] {
  return corners.filter((corner, index) => corner !== corners[index - 1]);
}

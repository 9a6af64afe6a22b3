import { roundTo } from '../../shared/collections.ts';
import { boundsOf, turned, turnOf } from '../../shared/look/framing.ts';
import { brief, roundTicks, signed } from '../../shared/look/numbers.ts';
import { closed, type Ring, rectangle } from '../../shared/scenario/polygon.ts';
import type { Scenario, Zone } from '../../shared/scenario/schema.ts';
import { KIND, type Streets } from '../../shared/scenario/streets-schema.ts';
import { html, type Markup } from './html.ts';
import { drawn, label, type PlotText, svgPlot } from './svg.ts';

export interface MapText extends PlotText {
  readonly unit: string;
  /** What values above and below zero mean. */
  readonly above: string;
  readonly below: string;
}

const WIDTH = 1020;
const MAP = { top: 52, height: 620, margin: 8 };
const SWATCH = 38;
const MOST_STRETCHES = 8000;

/** Zones in purple above zero and in green below it, on one scale that reaches the extreme of `scaledTo`. */
export function zoneMap(
  text: MapText,
  { zones, streets }: Pick<Scenario, 'zones' | 'streets'>,
  values: readonly number[],
  scaledTo = values,
): Markup {
  const { shapes, note, project } = shapesOf(zones);
  const flipped = (ring: Ring): Ring => ring.map(([x, y]) => [x, -y]);
  const southward = shapes.map((rings) => rings.map(flipped));
  const roads = streets && project ? mainRoadsOf(streets).map((line) => flipped(line.map(project))) : [];
  const degrees = note ? 0 : turnOf(roads.length > 0 ? roads.flat() : southward.flat(2));
  const outlines = southward.map((rings) => rings.map((ring) => turned(closed(ring), degrees)));
  const isShown = note ? () => true : nearMatter(outlines, values);
  const hidden = outlines.filter((rings) => !isShown(rings)).length;
  const box = boundsOf(outlines.filter(isShown).flat(2));
  const height = Math.round(Math.min(MAP.height, (WIDTH * box.height) / box.width)) + 2 * MAP.margin;
  const levels = roundTicks(0, Math.max(1e-6, ...scaledTo.map(Math.abs)), 4);
  const fillOf = (value: number): string => (value > 0 ? 'var(--high)' : 'var(--low)');
  const opacityOf = (value: number): number => roundTo((Math.abs(value) / levels[levels.length - 1]) ** 0.6, 3);
  const features = outlines
    .map((coordinates, zone) => ({
      type: 'Feature' as const,
      geometry: { type: 'Polygon' as const, coordinates },
      properties: { zone },
    }))
    .filter(({ geometry }) => isShown(geometry.coordinates));
  const of =
    <T>(read: (value: number, zone: Zone) => T) =>
    ({ properties: { zone } }: (typeof features)[number]): T =>
      read(values[zone], zones[zone]);
  const map = drawn(0, MAP.top, (Plot) => ({
    width: WIDTH,
    height,
    projection: { type: 'identity', domain: { type: 'FeatureCollection', features }, inset: MAP.margin },
    color: { type: 'identity' },
    opacity: { type: 'identity' },
    marks: [
      Plot.geo(features, {
        fill: of(fillOf),
        fillOpacity: of(opacityOf),
        stroke: 'currentColor',
        strokeWidth: 0.4,
        title: of((value, { id, name = id }) => label(`${name}: ${signed(value, 2)}`)),
      }),
      Plot.geo(
        { type: 'MultiLineString', coordinates: roads.map((line) => turned(line, degrees)) },
        { stroke: 'var(--faint)', strokeWidth: 0.5, pointerEvents: 'none' },
      ),
    ],
  }));

  const below = levels.slice(1).map((level) => -level);
  const steps = [...below.reverse(), ...levels];
  const left = WIDTH - 8 - SWATCH * steps.length;
  const key = steps.map(
    (level, at) =>
      html`<rect x="${left + SWATCH * at}" y="22" width="${SWATCH}" height="10" fill="${fillOf(level)}" fill-opacity="${opacityOf(level)}"/><text class="faint" text-anchor="middle" x="${left + SWATCH * (at + 0.5)}" y="45">${brief(Math.abs(level))}</text>`,
  );
  const heading = html`<text class="title" x="8" y="16">${text.title}</text><text class="faint" x="8" y="32">${text.unit}</text><text x="${left}" y="16">${text.below}</text><text text-anchor="end" x="${WIDTH - 8}" y="16">${text.above}</text>`;
  const north =
    degrees === 0 ? '' : `The map is turned ${Math.abs(degrees)}° to the ${degrees > 0 ? 'right' : 'left'}.`;
  const remarks = [
    note,
    north,
    hidden > 0 && `Outlying zones with values near 0 are not shown: ${hidden}.`,
    roads.length > 0 && streets?.credit,
  ].filter(Boolean);
  return svgPlot({ ...text, source: [text.source, ...remarks].join(' · ') }, WIDTH, MAP.top + height, [
    map,
    heading,
    key,
  ]);
}

/** A few stray zones can shrink a city to a corner. So one is left out if it lies well beyond all that have much colour. */
function nearMatter(outlines: readonly Ring[][], values: readonly number[]): (rings: readonly Ring[]) => boolean {
  const least = 0.1 * Math.max(...values.map(Math.abs));
  const [whole, core] = [outlines, outlines.filter((_, zone) => Math.abs(values[zone]) >= least)].map((each) =>
    boundsOf(each.flat(2)),
  );
  const margin = 0.2 * Math.max(core.width, core.height);
  const isNear = ([x, y]: readonly number[]): boolean =>
    Math.abs(x - core.left - core.width / 2) <= core.width / 2 + margin &&
    Math.abs(y - core.top - core.height / 2) <= core.height / 2 + margin;
  const isScattered =
    core.width * core.height < 0.3 * whole.width * whole.height &&
    outlines.filter((rings) => rings[0].some(isNear)).length > 0.7 * outlines.length;
  return (rings) => !isScattered || rings[0].some(isNear);
}

/** In degrees. A large map keeps its motorways alone. */
function mainRoadsOf({ nodes, edges: { from, to, kind } }: Streets): Ring[] {
  const main = [...kind.keys()].filter((edge) => kind[edge] === KIND.main || kind[edge] === KIND.motorway);
  const shown = main.length > MOST_STRETCHES ? main.filter((edge) => kind[edge] === KIND.motorway) : main;
  return shown.map((edge) => [from[edge], to[edge]].map((node) => [nodes.longitude[node], nodes.latitude[node]]));
}

/** Outlines where the scenario has them, else squares at the zones' centres, else squares in rows. */
function shapesOf(zones: readonly Zone[]): {
  shapes: Ring[][];
  note: string;
  project?: (degrees: readonly number[]) => number[];
} {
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
  return { shapes, note: '', project };
}

function square([x, y]: readonly number[], half: number): Ring {
  return rectangle([x - half, y - half, x + half, y + half]);
}

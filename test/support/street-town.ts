// Synthetic streets under the synthetic fleet, and ways to write them down.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importTrips } from '../../index.ts';
import { roundTo, times } from '../../shared/collections.ts';
import { fleetTrips, WINDOW, writeCsv } from './synthetic-fleet.ts';

const [ACROSS, ALONG] = [41, 7];
export const NODES = times(ACROSS * ALONG, (at) => ({
  id: 1000 + at,
  lon: roundTo(4.86 + 0.002 * (at % ACROSS), 5),
  lat: roundTo(52.36 + 0.002 * Math.floor(at / ACROSS), 5),
}));
const row = (y: number) => times(ACROSS, (x) => NODES[y * ACROSS + x].id);
const column = (x: number) => times(ALONG, (y) => NODES[y * ACROSS + x].id);

/** Even rows lead east only, and odd ones west only. Columns lead both ways. */
export const STREETS = [
  ...times(ALONG, (y) => ({
    nodes: row(y),
    tags: { highway: 'residential', name: `Row <${y}>`, oneway: y % 2 ? '-1' : 'yes' },
  })),
  ...times(ACROSS, (x) => ({ nodes: column(x), tags: { highway: 'tertiary' } })),
];

/** Each in the direction that it can be driven. */
export const EDGES = STREETS.flatMap(({ nodes, tags }) =>
  nodes.slice(1).flatMap((to, at) => {
    const [along, against] = [
      { u: nodes[at], v: to },
      { u: to, v: nodes[at] },
    ];
    return { yes: [along], '-1': [against] }[tags.oneway] ?? [along, against];
  }),
);

/** With a footpath, a private road, an island and a named place. */
export function writeOsm(path: string): string {
  const tagsOf = (tags) =>
    Object.entries(tags)
      .map(([k, v]) => `<tag k="${k}" v="${v.replace('<', '&lt;')}"/>`)
      .join('');
  const island = [2000, 2001].map((id) => ({ id, lon: 5 + (id - 2000) / 1000, lat: 52.5 }));
  const ways = [
    ...STREETS,
    { nodes: [1000, 1286], tags: { highway: 'footway' } },
    { nodes: [1040, 1246], tags: { highway: 'residential', access: 'private' } },
    { nodes: [2000, 2001], tags: { highway: 'residential' } },
  ];
  const lines = [
    ...[...NODES, ...island].map(({ id, lon, lat }) => `<node id="${id}" lon="${lon}" lat="${lat}"/>`),
    `<node id="3000" lon="4.9" lat="52.366">${tagsOf({ place: 'suburb', name: 'Middenwijk' })}</node>`,
    ...ways.map(
      ({ nodes, tags }, at) =>
        `<way id="${at + 1}">${nodes.map((id) => `<nd ref="${id}"/>`).join('')}${tagsOf(tags)}</way>`,
    ),
  ];
  writeFileSync(path, `<?xml version="1.0"?>\n<osm version="0.6">\n${lines.join('\n')}\n</osm>\n`);
  return path;
}

export function importOnStreets(folder: string, options = {}, trips = fleetTrips()) {
  const files = [writeCsv(join(folder, 'trips.csv'), trips)];
  return importTrips({ files, streets: [writeOsm(join(folder, 'town.osm'))], ...WINDOW, ...options });
}

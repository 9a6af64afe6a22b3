import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { networkOf } from '../../importer/streets/network.ts';
import { readStreets } from '../../importer/streets/street-file.ts';
import { exportRun, fork, type ImportResult, replay, run } from '../../index.ts';
import { suiteFolder, tempFolder } from '../support/folders.ts';
import { osmium } from '../support/osmium.ts';
import { runKept } from '../support/run-file.ts';
import { EDGES, importOnStreets, NODES, writeOsm } from '../support/street-town.ts';
import { fleetTrips, writeCsv } from '../support/synthetic-fleet.ts';
import { save, UTM } from './town.ts';

const folder = suiteFolder();
const path = (name) => join(folder, name);
const read = (...paths) => readStreets(paths, {}, () => {});
const placeOf = new Map(NODES.map(({ id, lon, lat }) => [id, `${lon},${lat}`]));
const EXPECTED = EDGES.map(({ u, v }) => `${placeOf.get(u)} ${placeOf.get(v)}`).sort();
const edgesOf = ({ nodes, edges }) => {
  const place = (node) => `${nodes.longitude[node]},${nodes.latitude[node]}`;
  return edges.from.map((from, edge) => `${place(from)} ${place(edges.to[edge])}`).sort();
};
const bare = (name, rows) => save(path(name), rows.map((row) => row.join(',')).join('\n'));
const graphMl = (name, crs, project) =>
  save(
    path(name),
    `<graphml><key id="c" for="graph" attr.name="crs"/><key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/>
    <graph edgedefault="directed"><data key="c">${crs}</data>
    ${NODES.map(({ id, lon, lat }) => `<node id="${id}"><data key="x">${project([lon, lat])[0]}</data><data key="y">${project([lon, lat])[1]}</data></node>`).join('')}
    ${EDGES.map(({ u, v }) => `<edge source="${u}" target="${v}"/>`).join('')}</graph></graphml>`,
  );

let town: ImportResult;
beforeAll(async () => {
  town = await importOnStreets(folder);
});

test.for(
  Object.entries({
    'OSM XML': () => [path('town.osm')],
    'packed OSM XML': () => [save(path('town.osm.gz'), gzipSync(readFileSync(path('town.osm'))))],
    GraphML: () => [graphMl('town.graphml', 'epsg:4326', (point) => point)],
    'projected GraphML': () => [graphMl('utm.graphml', 'epsg:32632', (point) => UTM.forward(point))],
    'tables, edges first': () => [writeCsv(path('edges.csv'), EDGES), writeCsv(path('nodes.csv'), NODES)],
    'tables with tags in capitals': () => [
      writeCsv(path('nodes.csv'), NODES),
      writeCsv(
        path('tagged.csv'),
        EDGES.map((edge) => ({ ...edge, highway: 'Residential', oneway: 'YES' })),
      ),
    ],
    'tables with no header, latitude first': () => [
      bare(
        'n.csv',
        NODES.map(({ id, lon, lat }) => [id, lat, lon]),
      ),
      bare(
        'e.csv',
        EDGES.map(({ u, v }, at) => [at + 1, u, v]),
      ),
    ],
  }),
)('%s gives the same one-way streets', async ([, write]) => {
  const { network } = networkOf(await read(...write()), [[4.9, 52.366]], () => {});
  expect(edgesOf(network)).toEqual(EXPECTED);
});

test.for(['pbf', 'pbf,pbf_dense_nodes=false,pbf_compression=none'])(
  "osmium's %s reads as the XML that it was made from",
  async (format, context) => {
    const pbf = osmium(context, path('town.osm'), path('town.osm.pbf'), format);
    expect(await read(pbf)).toEqual(await read(path('town.osm')));
    writeFileSync(pbf, readFileSync(pbf).subarray(0, -20));
    await expect(read(pbf)).rejects.toThrow(pbf);
  },
);

test('the import says what it dropped, and keeps the names and the credit', () => {
  const { report, scenario } = town;
  expect(report.streets).toMatchObject({ edges: EDGES.length, dropped: { notForCars: 1, closed: 1, cutOff: 2 } });
  expect(scenario.streets).toMatchObject({ credit: '© OpenStreetMap contributors', labels: [{ name: 'Middenwijk' }] });
  expect(scenario.streets.names).toContain('Row <3>');
});

test("speeds are learned: the fleet's 30 km/h, and half that when its records are slower", async () => {
  const { minutes } = town.report.meanError;
  expect([minutes.trips, minutes.scenario < 1.5]).toEqual([town.report.requests, true]);
  const slow = fleetTrips().map((trip) => {
    const [from, to] = [trip.pickup_datetime, trip.dropoff_datetime].map((time) => Date.parse(`${time}Z`));
    return { ...trip, vehicle_id: '', dropoff_datetime: new Date(2 * to - from).toISOString().slice(0, 19) };
  });
  expect((await importOnStreets(tempFolder(), {}, slow)).report.meanError.minutes.scenario).toBeLessThan(3);
});

test('a run on streets replays and forks to its hash, and its paths keep to the streets', async () => {
  const kept = await runKept({ scenario: town.scenario, settings: { avShare: 0.5, steps: 60 } });
  expect(kept.acceptanceRate).toBeGreaterThan(0.7);
  expect((await replay(kept.file)).stateHash).toBe(kept.stateHash);
  expect((await fork(kept.file, { at: 41, out: path('fork.db') })).stateHash).toBe(kept.stateHash);
  await exportRun(kept.file, { out: path('paths.geojson') });
  const text = readFileSync(path('paths.geojson'), 'utf8');
  expect(text).toContain('OpenStreetMap');
  const lines = JSON.parse(text).features.map(({ geometry }) => geometry.coordinates);
  const stretches = lines.flatMap((line) =>
    line.slice(2, -1).map((point, at) => `${line[at + 1].slice(0, 2)} ${point.slice(0, 2)}`),
  );
  expect(stretches.length).toBeGreaterThan(1000);
  expect(stretches.filter((stretch) => !EXPECTED.includes(stretch))).toEqual([]);
  expect(lines.filter((line) => line.length < 3 || line.some((point, at) => point[3] < line[at - 1]?.[3]))).toEqual([]);
});

test('trips that end beyond the streets are served', async () => {
  const west = NODES.filter(({ lon }) => lon < 4.911);
  const streets = [writeCsv(path('west.csv'), west), writeCsv(path('all.csv'), EDGES)];
  const { report, scenario } = await importOnStreets(tempFolder(), { streets });
  expect(report.streets.offStreetsShare).toBeCloseTo(0.5);
  expect(report.streets.dropped.noEnds).toBeGreaterThan(100);
  expect((await run({ scenario, settings: { avShare: 0 } })).acceptanceRate).toBeGreaterThan(0.9);
});

test('streets that cannot serve are refused, with the cure', async () => {
  const refused = (options) => expect(importOnStreets(tempFolder(), options)).rejects;
  const far = NODES.map((node) => ({ ...node, lon: node.lon + 9 }));
  const edges = writeCsv(path('edges.csv'), EDGES);
  await refused({ streets: [writeCsv(path('far.csv'), far), edges] }).toThrow("Give --streets of the trips' city");
  await refused({ streets: [edges] }).toThrow('--streets twice');
  await refused({ streets: [save(path('empty.osm'), '<osm></osm>')] }).toThrow('no street that cars may use');
  await refused({ streets: [writeOsm(path('again.osm'))], fit: false }).toThrow('--no-fit');
});

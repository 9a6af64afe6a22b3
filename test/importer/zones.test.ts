import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { layerOf } from '../../importer/zones/geojson.ts';
import { outlineOf, placeOf } from '../../importer/zones/geometry.ts';
import { zoningOf } from '../../importer/zones/zoning.ts';
import { readJsonFile } from '../../shared/files.ts';
import { feature, scratch, square, TOWN, writeZones } from './fixtures.ts';

const path = scratch();
const readGeoJson = (file) => layerOf(readJsonFile(file, 'zone file'), file).features;
const read = (features, where = [], zoneId = undefined) =>
  zoningOf(readGeoJson(writeZones(path('zones.geojson'), features)), where, zoneId);
const ids = (...given) => read(...given).areas.map(({ id }) => id);

test('shapes that share an id, however it is written, are one zone', () => {
  const { areas } = read([
    feature({ location_id: '07', name: 'Isles' }, square(0, 0)),
    feature({ location_id: 7 }, { type: 'MultiPolygon', coordinates: [square(0.04, 0).coordinates] }),
    feature({ location_id: 8 }, null),
  ]);
  expect(areas).toMatchObject([{ id: '7', name: 'Isles' }]);
  expect(areas[0].longitude).toBeCloseTo(0.025, 6);
  expect(areas[0].areaKm2).toBeCloseTo(2 * 1.112 ** 2, 2);
});

test('a hole moves the centroid, whichever way the rings wind', () => {
  const [[outer], [hole]] = [square(0, 0, 0.04).coordinates, square(0, 0, 0.02).coordinates];
  for (const rings of [
    [outer, hole],
    [outer.toReversed(), hole],
  ]) {
    expect(placeOf([rings]).longitude).toBeCloseTo((16 * 0.02 - 4 * 0.01) / 12, 8);
  }
});

test('outlines lose needless points and specks, and are closed', () => {
  const [corners] = square(0, 0).coordinates;
  const polygons = [[[corners[0], [0.005, 0.000001], ...corners.slice(1, 4)]], square(1, 1, 1e-6).coordinates];
  expect(outlineOf(polygons, placeOf(polygons).areaKm2)).toEqual([[corners]]);
});

test('--where takes any value of one key, and every key', () => {
  expect(ids(TOWN, ['Borough = centre'])).toEqual(['1', '2', '3', '4']);
  expect(ids(TOWN, ['zone=Hill', 'zone=Airport'])).toEqual(['3', '5']);
  expect(ids(TOWN, ['zone=Hill', 'zone=Airport', 'borough=Centre'])).toEqual(['3']);
  expect(() => ids(TOWN, ['zone=Airport', 'borough=Centre'])).toThrow(/No zone meets all/);
});

test('a mistyped condition names the nearest valid one', () => {
  expect(() => ids(TOWN, ['burough=Centre'])).toThrow(/no property "burough". Did you mean "borough"/);
  expect(() => ids(TOWN, ['borough=Center'])).toThrow(/no zone has borough "Center". Did you mean "Centre"/);
  expect(() => ids(TOWN, ['Centre'])).toThrow(/KEY=VALUE/);
});

test("the id is a known property, the feature's own, or the one named", () => {
  const coded = [feature({ code: 'A' }, square(0))];
  expect(() => ids(coded)).toThrow(/--zone-id. They have code/);
  expect(ids(coded, [], 'code')).toEqual(['A']);
  expect(ids([{ ...coded[0], id: 4 }])).toEqual(['4']);
  expect(() => ids([TOWN[0], coded[0]])).toThrow(/Shape 2 .* has no LocationID/);
});

test('files that are not zones are refused with the cause', () => {
  expect(() => ids([feature({ id: 1 }, { type: 'LineString', coordinates: [] })])).toThrow(/has no polygons/);
  expect(() => ids([feature({ id: 1 }, { type: 'Polygon', coordinates: [[0, 0]] })])).toThrow(/feature 1/);
  const topology = path('topology.json');
  writeFileSync(topology, '{"type":"Topology"}');
  expect(() => readGeoJson(topology)).toThrow(/FeatureCollection/);
});

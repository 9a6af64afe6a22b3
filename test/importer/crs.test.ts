import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { projectionOf } from '../../importer/crs.ts';
import { kmBetween } from '../../shared/scenario/point.ts';

const { lookup } = createRequire(import.meta.url)('@esri/proj-codes');

// The points are PROJ's.
test.each([
  [2326, 831954.8, 823986.8, 114.135, 22.355],
  [31370, 155763.9, 132693.4, 4.45, 50.505],
  [23030, 500396.9, 6415016.9, -2.995, 57.875],
  [31467, 3500423.0, 5671670.9, 9.005, 51.18],
  [2039, 193346.1, 585940.5, 34.93, 31.365],
  [5514, -544005.3, -1144001.6, 17.325, 49.395],
  [2263, 1252460.6, 263192.3, -73.03, 40.885],
  [3435, 1037181.7, 1133825.6, -88.145, 39.78],
  [27700, 305055.4, 610582.4, -3.5, 55.38],
  [28992, 142892.2, 470783.9, 5.21, 52.225],
])('EPSG:%i is shifted to WGS 84, by its code and by a .prj', async (code, x, y, longitude, latitude) => {
  for (const crs of [`EPSG:${code}`, lookup(code).wkt]) {
    const project = await projectionOf(crs, 'It', expect.fail);
    expect(kmBetween(project(x, y), [longitude, latitude])).toBeLessThan(0.003);
  }
});

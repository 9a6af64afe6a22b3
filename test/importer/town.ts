// Forty synthetic trips in a town of four squares, and ways to write them down.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { geoJSONToWKB, geoJSONToWKT } from '@uwdata/wk-geojson';
import Database from 'better-sqlite3';
import { strToU8, zipSync } from 'fflate';
import proj4 from 'proj4';
import { importTrips } from '../../index.ts';
import { roundTo, sum, times } from '../../shared/collections.ts';
import { kmBetween } from '../../shared/scenario/point.ts';
import { feature, square } from './fixtures.ts';

export const NAMES = ['Mill', 'New Quay', 'Castle', 'Fields'];
const corner = (zone) => [11.5 + 0.04 * (zone % 2), 48.1 + 0.04 * (zone >> 1)];
export const centreOf = (zone) => corner(zone).map((degrees) => roundTo(degrees + 0.02, 5));
export const SHAPES = NAMES.map((_, zone) => square(...corner(zone), 0.04));
export const MIDNIGHT = Date.UTC(2025, 1, 18) / 1000;
export const UTM = proj4('+proj=utm +zone=32 +ellps=GRS80');

/** On 2025-02-18, from 08:00 to 10:00. */
export const TRIPS = times(40, (at) => {
  const [origin, destination] = [at % 4, (at + 1 + ((at >> 2) % 3)) % 4];
  const near = (zone, salt) =>
    centreOf(zone).map((degrees, axis) => roundTo(degrees + 0.011 * Math.sin(salt + 7 * axis), 5));
  const [from, to] = [near(origin, at), near(destination, 3 * at)];
  const km = roundTo(1.35 * kmBetween(from, to), 2);
  const second = 8 * 3600 + 17 + 173 * at;
  return {
    at,
    second,
    seconds: 60 * Math.round(2 + 2 * km),
    origin: NAMES[origin],
    destination: NAMES[destination],
    from,
    to,
    km,
    fare: roundTo(3 + 1.5 * km, 2),
  };
});

export const clock = (second) => new Date(second * 1000).toISOString().slice(11, 19);
export const stamp = (second) => `2025-02-18 ${clock(second)}`;

export const TIMES = { pickup_time: (t) => stamp(t.second), dropoff_time: (t) => stamp(t.second + t.seconds) };
export const IDS = { pickup_zone: (t) => t.origin, dropoff_zone: (t) => t.destination };
export const KM = { distance_km: (t) => t.km };
export const FARE = { fare: (t) => t.fare };
export const points = (names = 'pickup_lon pickup_lat dropoff_lon dropoff_lat', move = (point) => point) =>
  Object.fromEntries(names.split(' ').map((name, at) => [name, (t) => move(at < 2 ? t.from : t.to, t)[at % 2]]));

export const recordsOf = (columns, trips = TRIPS) =>
  trips.map((trip) => Object.fromEntries(Object.entries(columns).map(([name, cell]) => [name, cell(trip)])));

export function csvOf(records, delimiter = ',') {
  const quote = (cell) => (String(cell).includes(delimiter) ? `"${cell}"` : cell);
  return `${[Object.keys(records[0]), ...records.map(Object.values)].map((row) => row.map(quote).join(delimiter)).join('\n')}\n`;
}

export function save(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export const zipOf = (files) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [name, typeof content === 'string' ? strToU8(content) : content]),
    ),
    { mtime: '2025-01-01' },
  );

/** Times such as `stamp` writes become date cells. */
export function workbookOf(sheets) {
  const names = Object.keys(sheets);
  const cellOf = (value, column, row) => {
    const r = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (typeof value === 'number') return `<c ${r}><v>${value}</v></c>`;
    if (/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(value))
      return `<c ${r} s="1"><v>${Date.parse(`${value}Z`) / 864e5 + 25_569}</v></c>`;
    return `<c ${r} t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const sheetOf = (records) =>
    [Object.keys(records[0]), ...records.map(Object.values)]
      .map(
        (cells, row) => `<row r="${row + 1}">${cells.map((cell, column) => cellOf(cell, column, row)).join('')}</row>`,
      )
      .join('');
  const kind = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  return zipOf({
    'xl/workbook.xml': `<workbook xmlns:r="${kind}"><sheets>${names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, at) => `<Relationship Id="r${at}" Type="${kind}/worksheet" Target="worksheets/sheet${at}.xml"/>`).join('')}<Relationship Id="s" Type="${kind}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/worksheets/sheet${at}.xml`,
        `<worksheet><sheetData>${sheetOf(sheets[name])}</sheetData></worksheet>`,
      ]),
    ),
  });
}

const projected = ({ type, coordinates }) => ({
  type,
  coordinates: coordinates.map((ring) => ring.map((point) => UTM.forward(point))),
});
export const geoJsonOf = (propertiesOf, more = {}, shapes = SHAPES) =>
  JSON.stringify({
    type: 'FeatureCollection',
    ...more,
    features: shapes.map((shape, zone) => feature(propertiesOf(zone), shape)),
  });
export const PROJECTED_SHAPES = SHAPES.map(projected);

function geoPackage() {
  const database = new Database(':memory:');
  database.exec(`
    CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
    INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'EPSG', 25832, 'undefined');
    CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
    INSERT INTO gpkg_geometry_columns VALUES ('our "wards"', 'geom', 'POLYGON', 7);
    CREATE TABLE "our ""wards""" (fid INTEGER PRIMARY KEY, geom, name)`);
  const header = Buffer.concat([Buffer.from('GP\0\x03'), Buffer.alloc(4 + 32)]);
  for (const [zone, shape] of PROJECTED_SHAPES.entries()) {
    database
      .prepare('INSERT INTO "our ""wards""" VALUES (NULL, ?, ?)')
      .run(Buffer.concat([header, geoJSONToWKB(shape)]), NAMES[zone]);
  }
  return database.serialize();
}

const placemark = (shape, zone) =>
  `<Placemark><name>${NAMES[zone]}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>${shape.coordinates[0].join(' ')}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>`;
const KML = `<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>${SHAPES.map(placemark).join('')}</Document></kml>`;

/** The town's zones in every format, by file name. */
export const ZONE_FILES = {
  'centres.csv': csvOf(NAMES.map((zone_id, zone) => ({ zone_id, X: centreOf(zone)[0], Y: centreOf(zone)[1] }))),
  'named-centres.csv': csvOf(
    NAMES.map((id, zone) => ({ id, centroid_lat: centreOf(zone)[1], centroid_lng: centreOf(zone)[0] })),
    ';',
  ),
  'wkt.csv': csvOf(NAMES.map((zone_id, zone) => ({ zone_id, the_geom: geoJSONToWKT(SHAPES[zone]) }))),
  'wkt.tsv': csvOf(
    NAMES.map((zone_id, zone) => ({ zone_id, shape: geoJSONToWKT(SHAPES[zone]) })),
    '\t',
  ),
  'zones.kml': KML,
  'zones.kmz': zipOf({ 'doc.kml': KML }),
  'zones.gpkg': geoPackage(),
  'zones.topojson': JSON.stringify({
    type: 'Topology',
    arcs: SHAPES.map(({ coordinates }) => coordinates[0]),
    objects: {
      wards: {
        type: 'GeometryCollection',
        geometries: NAMES.map((name, zone) => ({ type: 'Polygon', arcs: [[zone]], properties: { name } })),
      },
    },
  }),
  'projected.geojson': geoJsonOf(
    (zone) => ({ name: NAMES[zone] }),
    { crs: { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::25832' } } },
    PROJECTED_SHAPES,
  ),
};

export function meansOf(trips) {
  const mean = (key) => roundTo(sum(trips.map((trip) => trip[key])) / trips.length, 1);
  return { requests: trips.length, minutes: roundTo(mean('seconds') / 60, 1), km: mean('km'), fare: mean('fare') };
}

/** What an import made of some files, in the terms of `meansOf`. */
export async function readBack(files, options = {}) {
  const { scenario, report } = await importTrips({ files: [files].flat(), ...options });
  const trips = scenario.demand.recorded.map(({ rideMinutes, rideKm, fare }) => ({
    seconds: 60 * rideMinutes,
    km: rideKm,
    fare,
  }));
  return { ...report, ...meansOf(trips), scenario, said: report.notes.join('\n') };
}

/** The options with a refusal's guesses added, as pasting its command would. */
export function withGuesses(options, error) {
  const answered = { ...options, column: [...(options.column ?? [])] };
  for (const { flag, role, value } of error.questions.flatMap(({ proposals }) => proposals)) {
    if (role) answered.column.push(`${role}=${value}`);
    else answered[flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase())] = value;
  }
  return answered;
}

// Esri's list of coordinate systems takes 15 MB. The importer needs two look-ups of it, and the build keeps those alone.
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

/** @typedef {{ wkid: number, latestWkid: number, name: string, wkt: string }} Listed */

/** Writes what `importer/crs.ts` reads, and adds Esri's notice to the licences. @param {string} folder @returns {void} */
export function writeCoordinateSystems(folder) {
  const require = createRequire(import.meta.url);
  /** @type {Listed[]} */
  const geographic = require('@esri/proj-codes/pe_list_geogcs.json').GeographicCoordinateSystems;
  /** @type {Listed[]} */
  const all = [
    ...require('@esri/proj-codes/pe_list_projcs.json').ProjectedCoordinateSystems,
    ...geographic,
    ...require('@esri/proj-codes/pe_list_vertcs.json').VerticalCoordinateSystems,
  ];
  /** @type {Record<number, string>} */
  const wktByCode = {};
  // Where two systems have one code, the first counts, as in Esri's own look-up.
  for (const { wkid, latestWkid, wkt } of all) {
    wktByCode[wkid] ??= wkt;
    wktByCode[latestWkid] ??= wkt;
  }
  const geographicCodes = geographic.map(({ name, latestWkid }) => [name, latestWkid]);
  fs.writeFileSync(
    join(folder, 'coordinate-systems.json.gz'),
    gzipSync(JSON.stringify({ wktByCode, geographicCodes })),
  );

  // The package has no licence file. Its README ends with the notice.
  const readme = fs.readFileSync(require.resolve('@esri/proj-codes/README.md'), 'utf8');
  const notice = /Copyright &copy;.*limitations under the License\./s.exec(readme)?.[0];
  if (!notice) throw new Error('The README of @esri/proj-codes no longer has its copyright notice.');
  const credit = '@esri/proj-codes, of which coordinate-systems.json.gz keeps the codes, names and WKT';
  fs.appendFileSync(join(folder, 'licences.txt'), `\n\n${credit}\n\n${notice.replace('&copy;', '©')}\n`);
}

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { InputError, messageOf } from '../shared/errors.ts';
import type { Note } from './note.ts';

/** From a coordinate system's x and y to longitude and latitude. */
export type Projection = (x: number, y: number) => [longitude: number, latitude: number];

/** What the build keeps of Esri's list. */
interface Systems {
  readonly wktByCode: Readonly<Record<number, string>>;
  readonly geographicCodes: readonly (readonly [name: string, code: number])[];
}

const DEGREES = /^(?:.*\b(?:epsg\W+(?:[\d.]+\W+)?4326|crs:?84)|4326|wgs ?84)$/i;
const CODE = /^(?:.*\b(?:epsg|esri)\b.*\D)?(\d{4,6})$/i;
/** Datums on these lie within two metres of WGS 84, but for a few that have a known shift. */
const MODERN_ELLIPSOID = /SPHEROID\["[^"]*",\s*6378137[.,]/;

let systems: Systems | undefined;

function knownSystems(): Systems {
  const path = createRequire(import.meta.url).resolve('#coordinate-systems');
  systems ??= JSON.parse(gunzipSync(readFileSync(path)).toString()) as Systems;
  return systems;
}

export function isInDegrees(x: number, y: number): boolean {
  return Math.abs(x) <= 180 && Math.abs(y) <= 90;
}

/** FleetPy names the system of its nodes in a file beside them. */
export function crsBeside(path: string): string | undefined {
  const beside = join(dirname(path), 'crs.info');
  return existsSync(beside) ? readFileSync(beside, 'utf8') : undefined;
}

/** `crs` is a code such as EPSG:25831, in any of its spellings, or WKT, or a PROJ string. `whose` begins a sentence. */
export async function projectionOf(crs: string, whose: string, note: Note): Promise<Projection> {
  const text = crs.trim();
  if (text.length < 80 && DEGREES.test(text)) return (x, y) => [x, y];
  const { default: proj4 } = await import('proj4');
  const code = text.length < 80 ? CODE.exec(text)?.[1] : undefined;
  const definition: string | undefined = code ? knownSystems().wktByCode[Number(code)] : text;
  const refuse = (why: string): InputError =>
    new InputError(
      `${whose} is "${text.slice(0, 80)}", ${why}. Give --crs with a known code, such as EPSG:25831, or save the file in WGS 84.`,
    );
  if (!definition) throw refuse('which is unknown');
  try {
    const hasShift = (wkt: string): boolean =>
      Boolean((new proj4.Proj(wkt).datum as { datum_params?: unknown }).datum_params);
    const shifted = [withDatumCode(definition), definition].find((wkt) => wkt && hasShift(wkt));
    if (!shifted && /SPHEROID/.test(definition) && !MODERN_ELLIPSOID.test(definition)) {
      note(`${whose} has a datum whose shift is unknown, so places may be off by some hundred metres.`, 'warning');
    }
    const { forward } = proj4(shifted ?? definition, 'WGS84');
    return (x, y) => {
      try {
        return forward([x, y]) as [number, number];
      } catch {
        return [Number.NaN, Number.NaN];
      }
    };
  } catch (error) {
    throw refuse(`which cannot be used (${messageOf(error).slice(0, 80)})`);
  }
}

/** Esri's WKT names a datum and leaves out its shift. proj4 knows the shifts by EPSG's code. */
function withDatumCode(wkt: string): string | undefined {
  const name = /GEOGCS\["([^"]+)"/.exec(wkt)?.[1];
  if (!name || wkt.includes('TOWGS84')) return undefined;
  const code = knownSystems().geographicCodes.find(([listed]) => listed === name)?.[1];
  return code ? wkt.replace(/DATUM\["[^"]*"/, `DATUM["EPSG_${code}"`) : undefined;
}

import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';
import { mixfleet } from './processes.ts';

const DATA_FOLDER = resolve(PACKAGE_ROOT, process.env.MIXFLEET_DATA ?? '../shared');

const scratch = mkdtempSync(join(tmpdir(), 'mixfleet-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function scratchPath(name: string): string {
  return join(scratch, name);
}

/** A path among the public data and reference problems, or null where they are absent. */
export function dataPath(path: string): string | null {
  return existsSync(join(DATA_FOLDER, path)) ? join(DATA_FOLDER, path) : null;
}

/** The path of an unpacked copy of one of the fixed scenarios, or null where they are absent. */
export function storedScenario(name: string): string | null {
  const packed = dataPath(`scenarios/${name}.json.gz`);
  if (!packed) return null;
  const path = scratchPath(`${name}.json`);
  writeFileSync(path, gunzipSync(readFileSync(packed)));
  return path;
}

/** The morning of 22 October 2024 as a scenario of zones alone, or null without the trip records. */
export async function newYork(area: 'manhattan' | 'all'): Promise<string | null> {
  const [days, zones] = [dataPath('data/nyc-2024'), dataPath('data/zones/taxi_zones_small.geojson')];
  if (!days || !zones) return null;
  const out = scratchPath(`new-york-${area}.json`);
  if (existsSync(out)) return out;
  const october = readdirSync(days).flatMap((day) => (day.startsWith('2024-10') ? [join(days, day)] : []));
  const window = ['--date', '2024-10-22', '--from', '08:00', '--to', '10:00'];
  const part = area === 'manhattan' ? ['--where', 'borough=Manhattan', '--fleet', '1700'] : [];
  await mixfleet('import', ...october, '--zones', zones, ...window, ...part, '--no-fit', '--out', out);
  return out;
}

import { resolve } from 'node:path';
import { InputError } from '../shared/errors.ts';
import { requireWritable } from '../shared/files.ts';
import type { Layout } from './columns/layout.ts';
import { openSources } from './columns/sources.ts';
import type { Note } from './note.ts';
import type { ImportOptions } from './options.ts';
import { listTripFiles } from './read/files.ts';
import type { readStreets } from './streets/street-file.ts';
import { collectTrips, type Records } from './trips/collect.ts';
import { chooseZones, type ZoneChoice } from './zones/choose.ts';
import type { Area } from './zones/zoning.ts';

export type Notes = Map<string, 'warning' | undefined>;

/** What one pass over the files gives, from which any day's scenario can be made. */
export interface Reading {
  readonly files: number;
  readonly records: Records;
  readonly zones: ZoneChoice;
  readonly unused: readonly Area[];
  readonly currency: string;
  readonly streetMap?: Awaited<ReturnType<typeof readStreets>>;
  readonly notes: Notes;
}

/** Refuses options that clash, or files that may not be written, before the slow work. */
export async function readRecords(options: ImportOptions, outs: readonly string[]): Promise<Reading> {
  const { fit, force = false, streets, travelTimes } = options;
  const { utilisation, servedShare, meanWait, hailing } = options;
  if (fit === false && (utilisation ?? servedShare ?? meanWait ?? hailing) !== undefined) {
    throw new InputError(
      '--utilisation, --served-share, --mean-wait and --hailing steer the fit. Leave them out, or leave out --no-fit.',
    );
  }
  if (streets && (fit === false || travelTimes)) {
    throw new InputError(
      `--streets gives a fitted twin its travel times. Leave it out, or leave out ${fit === false ? '--no-fit' : '--travel-times'}.`,
    );
  }
  for (const out of outs) requireWritable(out, force);
  const files = listTripFiles(options.files);
  const inputs = [...files, ...(streets ?? []), options.zones, travelTimes].flatMap((path) =>
    path ? resolve(path) : [],
  );
  const clash = outs.find((out) => inputs.includes(resolve(out)));
  if (clash) throw new InputError(`--out ${clash} is one of the files to read. Choose another name.`);

  const notes: Notes = new Map();
  const note: Note = (text, level) => notes.set(text, level);
  const streetMap = streets && (await (await import('./streets/street-file.ts')).readStreets(streets, options, note));
  const zones = await chooseZones(await openSources(files, options, note), options, note);
  const records = await collectTrips(zones, options, note);
  const currency = currencyOf(records.layouts, note);
  const unused = (zones.offered ?? []).filter((area) => !records.areas.includes(area));
  if (unused.length > 0) note(`Left out, as no trip starts or ends there: ${listAreas(unused)}.`);
  return { files: files.length, records, zones, unused, currency, streetMap, notes };
}

function currencyOf(layouts: readonly Layout[], note: Note): string {
  const known = [...new Set(layouts.flatMap((layout) => layout.currency ?? []))];
  if (known.length > 1) {
    throw new InputError(
      `The files have fares in ${known.join(' and ')}. If they are all one, name it with --currency.`,
    );
  }
  if (known.length === 0) note('The records name no currency, so amounts are labelled USD. --currency changes that.');
  return known[0] ?? 'USD';
}

const AREAS_SHOWN = 8;

function listAreas(areas: readonly Area[]): string {
  const shown = areas.slice(0, AREAS_SHOWN).map(({ id, name }) => `zone ${id}${name ? ` (${name})` : ''}`);
  return shown.join(', ') + (areas.length > AREAS_SHOWN ? ` and ${areas.length - AREAS_SHOWN} more` : '');
}

import { InputError } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import { type Layout, recogniseLayout } from '../read/layout.ts';
import { openParquet } from '../read/parquet.ts';
import { locateById } from '../zones/locator.ts';
import type { Area, Zoning } from '../zones/zoning.ts';
import { toTrips } from './batch.ts';
import { DROP_REASONS, type DropReason, dropReason } from './cleaning.ts';
import { type Day, MOST_AREAS, TripStore } from './store.ts';

export interface ImportProgress {
  readonly filesRead: number;
  readonly files: number;
  readonly rowsRead: number;
}

export type Dropped = Readonly<Partial<Record<DropReason, number>>>;

/** What the files hold. Trips name their zones by position in `areas`. */
export interface Records {
  readonly days: readonly Day[];
  readonly areas: readonly Area[];
  readonly layouts: readonly Layout[];
  readonly rowsRead: number;
  readonly rowsKept: number;
  readonly dropped: Dropped;
}

/** Reads every file once, a batch at a time: columns, then zones, then cleaning, then the store. */
export async function collectTrips(
  files: readonly string[],
  zoning: Zoning,
  onProgress?: (progress: ImportProgress) => void,
): Promise<Records> {
  requireFewZones(zoning.areas.length, MOST_AREAS);
  const locate = locateById(zoning);
  const store = new TripStore(zoning.areas.length);
  const layouts = new Map<string, Layout>();
  const counts = new Map(Object.keys(DROP_REASONS).map((reason) => [reason, 0]));
  let [rowsRead, rowsKept] = [0, 0];
  for (const [index, path] of files.entries()) {
    const table = await openParquet(path);
    const layout = recogniseLayout(table);
    layouts.set(layout.name, layout);
    for await (const batch of table.batches(Object.values(layout.columns))) {
      const trips = toTrips(batch, layout, locate);
      for (let row = 0; row < trips.rows; row++) {
        const reason = dropReason(trips, row, layout.highestFare);
        if (reason) counts.set(reason, (counts.get(reason) as number) + 1);
        else {
          store.add(trips, row);
          rowsKept++;
        }
      }
      rowsRead += trips.rows;
    }
    onProgress?.({ filesRead: index + 1, files: files.length, rowsRead });
  }
  const dropped: Dropped = Object.fromEntries([...counts].filter(([, count]) => count > 0));
  if (rowsKept === 0) throw new InputError(whyNothingKept(rowsRead, dropped, zoning));
  const { days, usedAreas } = store.finish();
  requireFewZones(usedAreas.length, LIMITS.zones);
  const areas = usedAreas.map((area) => zoning.areas[area]);
  return { days, areas, layouts: [...layouts.values()], rowsRead, rowsKept, dropped };
}

function requireFewZones(zones: number, most: number): void {
  if (zones <= most) return;
  throw new InputError(
    `There are ${zones} zones, and a scenario may have ${LIMITS.zones}. Choose some with --where, or use larger zones.`,
  );
}

function whyNothingKept(rowsRead: number, dropped: Dropped, { idProperty }: Zoning): string {
  if (rowsRead === 0) return 'The trip files have no rows. Give files with trips in them.';
  const reasons = Object.entries(dropped).map(([reason, count]) => `${DROP_REASONS[reason as DropReason]} (${count})`);
  const cure =
    dropped.unknownZone || dropped.outsideArea
      ? `Check --zones and --where, and that ${idProperty} holds the ids that the trips use (--zone-id names another property).`
      : 'Check that the columns hold what their names say.';
  return `All ${rowsRead} rows were dropped: ${reasons.join('; ')}. ${cure}`;
}

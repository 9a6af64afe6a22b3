import { InputError } from '../../shared/errors.ts';
import type { Layout, ReadingOptions, Source } from '../columns/layout.ts';
import { type Style, settleStyle } from '../columns/style.ts';
import type { Note } from '../note.ts';
import type { Locator } from '../zones/locator.ts';
import type { Area } from '../zones/zoning.ts';
import { type TripBatch, toTrips } from './batch.ts';
import { CityClock } from './city-clock.ts';
import { DROP_REASONS, type DropReason, dropReason } from './cleaning.ts';
import { vehicleNumbering } from './details.ts';
import { type Day, TripStore } from './store.ts';
import { Timing } from './timing.ts';

export interface ImportProgress {
  readonly filesRead: number;
  readonly files: number;
  readonly rowsRead: number;
  /** Once the files are read: how many runs the fit has made. */
  readonly fitRuns?: number;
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
  /** Rows whose duration was corrected for a change of the clocks. */
  readonly acrossClockChange: number;
}

/** Reads every file once, a batch at a time: columns, then zones, then cleaning, then the store. */
export async function collectTrips(
  sources: readonly Source[],
  locator: Locator,
  options: ReadingOptions & { readonly onProgress?: (progress: ImportProgress) => void },
  note: Note,
): Promise<Records> {
  const store = new TripStore();
  const numberVehicles = options.fit === false ? undefined : vehicleNumbering();
  const layouts = new Map<string, Layout>();
  const counts = Object.fromEntries(Object.keys(DROP_REASONS).map((reason) => [reason, 0]));
  let [rowsRead, rowsKept, acrossClockChange] = [0, 0, 0];
  for (const [index, source] of sources.entries()) {
    const { table, layout } = source;
    const clock = layout.timeZone === undefined ? undefined : new CityClock(layout.timeZone);
    let style: Style | undefined;
    let timing: Timing | undefined;
    for await (const batch of table.batches([...new Set(Object.values(layout.columns))])) {
      style ??= await settleStyle(source, batch, sources, options);
      timing ??= new Timing(source, style, clock, note);
      const trips = toTrips(batch, source, { style, timing, locator, numberVehicles });
      rowsKept += keepSound(trips, layout.highestFare, store, counts);
      counts.brokenRow += batch.brokenRows ?? 0;
      rowsRead += batch.rows + (batch.brokenRows ?? 0);
    }
    const understood = { ...layout, currency: style?.currency ?? layout.currency };
    layouts.set(JSON.stringify(understood), understood);
    acrossClockChange += timing?.acrossClockChange ?? 0;
    options.onProgress?.({ filesRead: index + 1, files: sources.length, rowsRead });
  }
  const dropped: Dropped = Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));
  if (rowsKept === 0) throw new InputError(whyNothingKept(rowsRead, dropped, locator));
  if (acrossClockChange > 0)
    note(`${acrossClockChange} trips span a change of the clocks, and keep their true length.`);
  if (dropped.endsBeforeStart && sources.some(({ layout }) => !layout.timeZone)) {
    note("Some trips end before they start. If the clocks changed, the city's --time-zone keeps them.");
  }
  const { areas, zoneOf } = locator.settle(store.endsByArea);
  const days = store.finish(zoneOf);
  return { days, areas, layouts: [...layouts.values()], rowsRead, rowsKept, dropped, acrossClockChange };
}

/** Stores the sound rows, counts the others by reason, and returns the number stored. */
function keepSound(trips: TripBatch, highestFare: number, store: TripStore, counts: Record<string, number>): number {
  let kept = 0;
  for (let row = 0; row < trips.rows; row++) {
    const reason = dropReason(trips, row, highestFare);
    if (reason) counts[reason]++;
    else {
      store.add(trips, row);
      kept++;
    }
  }
  return kept;
}

function whyNothingKept(rowsRead: number, dropped: Dropped, { cure }: Locator): string {
  if (rowsRead === 0) return 'The trip files have no rows. Give files with trips in them.';
  const reasons = Object.entries(dropped).map(([reason, count]) => `${DROP_REASONS[reason as DropReason]} (${count})`);
  const advice =
    (dropped.unknownZone || dropped.outsideArea ? cure : undefined) ??
    (dropped.noFare && 'If the fares are not recorded, --column fare= leaves them to be estimated.') ??
    (dropped.missingZone && 'A trip needs both its ends, as zone ids or as degrees of longitude and latitude.') ??
    'Check that the columns hold what their names say; --column ROLE=NAME chooses others.';
  return `All ${rowsRead} rows were dropped: ${reasons.join('; ')}. ${advice}`;
}

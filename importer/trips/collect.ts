import type { Layout, Source } from '../columns/layout.ts';
import { OUTCOME } from '../columns/outcomes.ts';
import type { Note } from '../note.ts';
import type { ImportOptions } from '../options.ts';
import type { ZoneChoice } from '../zones/choose.ts';
import type { Area } from '../zones/zoning.ts';
import { toTrips } from './batch.ts';
import { CityClock } from './city-clock.ts';
import { DROP_REASONS, dropReason } from './cleaning.ts';
import { vehicleNumbering } from './details.ts';
import { type Counts, weighLosses } from './losses.ts';
import { Offsets } from './offsets.ts';
import { type Seen, type Settled, secondThought } from './second-thoughts.ts';
import { Selection } from './selection.ts';
import { type Day, TripStore } from './store.ts';
import { Timing } from './timing.ts';

/** What the files hold. Trips name their zones by position in `areas`. */
export interface Records extends Counts {
  readonly days: readonly Day[];
  readonly areas: readonly Area[];
  readonly layouts: readonly Layout[];
}

/** Reads the files once, or again if they turn out to hold several cities, currencies or clocks. */
export async function collectTrips(zones: ZoneChoice, options: ImportOptions, note: Note): Promise<Records> {
  for (let settled: Settled = {}; ; ) {
    const notes = new Set<string>();
    const { store, counts, ...seen } = await readAll(zones, settled, options, (text) => notes.add(text));
    seen.selection.requireMet();
    const thought = secondThought(seen, settled, options.currency, note);
    if (thought) {
      settled = { ...settled, ...thought };
      continue;
    }
    const { sources, locator, selection } = seen;
    for (const text of notes) note(text);
    const hasChosenZones = (options.where?.length ?? 0) > zones.whereRows.length;
    weighLosses({ ...counts, layout: sources[0].layout, hasChosenZones, zoneCure: locator.cure }, note);
    remarkOn(counts, sources, note);
    const [shown] = selection.currencies.keys();
    const layouts = sources.map(({ layout, style }) => ({
      ...layout,
      currency: options.currency ?? (layout.columns.currency || style.hasSigns ? shown : undefined) ?? layout.currency,
    }));
    const { areas, zoneOf } = locator.settle(store.endsByArea);
    const distinct = new Map(layouts.map((layout) => [JSON.stringify(layout), layout]));
    return { days: store.finish(zoneOf), areas, layouts: [...distinct.values()], ...counts };
  }
}

/** A batch at a time: columns, then zones, then cleaning, then the store. */
async function readAll(
  zones: ZoneChoice,
  settled: Settled,
  options: ImportOptions,
  note: Note,
): Promise<Seen & { store: TripStore; counts: Counts }> {
  const { sources } = zones;
  const [store, offsets, locator] = [new TripStore(), new Offsets(), zones.newLocator(settled.middle)];
  const selection = new Selection(sources, { ...settled, where: zones.whereRows, dropRepeats: options.dropRepeats });
  const numberVehicles = options.fit === false ? undefined : vehicleNumbering();
  const byReason = Object.fromEntries(Object.keys(DROP_REASONS).map((reason) => [reason, 0]));
  let [rowsRead, rowsKept, unserved, acrossClockChange] = [0, 0, 0, 0];
  for (const [index, source] of sources.entries()) {
    const { table, layout } = source;
    const clock = layout.timeZone === undefined ? settled.clock : new CityClock(layout.timeZone);
    const timing = new Timing(source, clock, { date: options.date, offsets, note });
    for await (const batch of table.batches([
      ...new Set([...Object.values(layout.columns), ...selection.columnsOf(source)]),
    ])) {
      const asked = selection.of(batch, source);
      const trips = toTrips(batch, source, { timing, locator, isUnwanted: asked?.before, numberVehicles });
      for (let row = 0; row < trips.rows; row++) {
        const reason = asked?.before(row) ?? dropReason(trips, row, layout.highestFare) ?? asked?.after(row, trips);
        if (reason === 'cancelled') store.addCancelled(trips, row);
        if (reason) byReason[reason]++;
        else {
          store.add(trips, row);
          rowsKept++;
          if (trips.outcome?.[row] === OUTCOME.unserved) unserved++;
        }
      }
      byReason.brokenRow += batch.brokenRows ?? 0;
      rowsRead += batch.rows + (batch.brokenRows ?? 0);
    }
    acrossClockChange += timing.acrossClockChange;
    options.onProgress?.({ filesRead: index + 1, files: sources.length, rowsRead });
  }
  const dropped = Object.fromEntries(Object.entries(byReason).filter(([, count]) => count > 0));
  return {
    sources,
    locator,
    selection,
    offsets,
    store,
    counts: { rowsRead, rowsKept, dropped, unserved, acrossClockChange },
  };
}

function remarkOn({ acrossClockChange, dropped, unserved }: Counts, sources: readonly Source[], note: Note): void {
  if (acrossClockChange > 0)
    note(`${acrossClockChange} trips span a change of the clocks, and keep their true length.`);
  if (dropped.endsBeforeStart && sources.some(({ layout }) => !layout.timeZone)) {
    note("Some trips end before they start. If the clocks changed, the city's --time-zone keeps them.");
  }
  if (unserved > 0) note(`${unserved} requests were never served. They count as demand.`);
}

import { type AliasedExpression, type Expression, sql } from 'kysely';
import { perObject, RecentCache, zeros } from '../../shared/collections.ts';
import { zoneNumbers } from '../../shared/scenario/locate.ts';
import { during, type Span, tables } from '../../shared/store/queries.ts';
import type { Period, Reach, ZoneSums } from './api.ts';
import { drivesOf, wayOf } from './drives.ts';
import type { RunRecord } from './run-record.ts';

/** The scale of a long run follows its latest steps. */
const REACH_STEPS = 1500;
const CHUNK_STEPS = 30;
const NOTHING: ZoneSums = { requests: 0, shortage: 0, lost: 0, waitMinutes: null, idle: 0, emptyKm: 0, loadedKm: 0 };

const TERMS = ['requests', 'ended', 'lost', 'wait', 'idle', 'empty', 'loaded'] as const;
type Term = (typeof TERMS)[number];

/** What one row adds to its zone's sums. The terms that are left out are null, which totals and means pass over. */
function terms(given: Partial<Record<Term, Expression<unknown> | number>>): AliasedExpression<number | null, Term>[] {
  return TERMS.map((term) => sql<number | null>`${given[term] ?? null}`.as(term));
}

/** Each zone's sums in each period of the span. Periods are `every` steps long, and one begins at `first`. */
function sumsOf(record: RunRecord, span: Span, first: number, every: number): (ZoneSums & { zone: string })[] {
  const requested = during('trips', 'requested_step', span).select('requested_step as step');
  const requests = requested.select('origin as zone').select((trip) =>
    terms({
      requests: 1,
      lost: trip('outcome', '=', 'left'),
      wait: trip.case('outcome').when('served').then(trip.ref('wait_minutes')).end(),
      loaded: trip.ref('ride_km'),
    }),
  );
  const arrivals = requested
    .where('outcome', '=', 'served')
    .select('destination as zone')
    .select(terms({ ended: 1 }));
  const pickups = during('trips', 'matched_step', span)
    .select(['matched_step as step', 'vehicle_zone as zone'])
    .select(({ ref }) => terms({ empty: ref('pickup_km') }))
    .$narrowType<{ step: number; zone: string }>();
  const moves = during('moves', 'step', span)
    .select(['step', 'origin as zone'])
    .select(({ ref }) => terms({ empty: ref('km') }));
  const idle = during('zones', 'step', span)
    .select(['step', 'zone'])
    .select((zone) => terms({ idle: zone('idle_avs', '+', zone.ref('idle_hvs')) }));
  const sums = tables
    .selectFrom(requests.unionAll([arrivals, pickups, moves, idle]).as('terms'))
    .select(({ eb, fn, lit }) => {
      const total = (term: Term) => fn<number>('total', [term]);
      return [
        'zone',
        total('requests').as('requests'),
        eb(total('requests'), '-', total('ended')).as('shortage'),
        total('lost').as('lost'),
        fn.avg<number | null>('wait').as('waitMinutes'),
        fn.coalesce(fn.avg<number | null>('idle'), lit(0)).as('idle'),
        total('empty').as('emptyKm'),
        total('loaded').as('loadedKm'),
      ];
    })
    .groupBy(({ ref }) => [sql`CAST((${ref('step')} - ${first} + ${every}) / ${every} AS integer)`, 'zone']);
  return record.rows(sums);
}

export function periodOf(record: RunRecord, from: number, to: number, streets?: 'empty' | 'loaded'): Period {
  const zones = record.scenario.zones.map(() => NOTHING);
  const numbers = zoneNumbers(record.scenario);
  for (const { zone, ...sums } of sumsOf(record, { from, to }, from, Math.max(1, to - from))) {
    zones[numbers.get(zone) as number] = sums;
  }
  return { zones, drives: streets && record.scenario.streets && drivesByEdge(record, from, to, streets) };
}

export function reachOf(record: RunRecord, first: number, every: number): Reach {
  const to = record.projectedSteps;
  const rows = sumsOf(record, { from: Math.max(0, to - REACH_STEPS), to }, first, every);
  const keys = Object.keys(NOTHING) as (keyof ZoneSums)[];
  return Object.fromEntries(
    keys.map((key) => [key, rows.reduce((most, row) => Math.max(most, Math.abs(row[key] ?? 0)), 0)]),
  ) as Reach;
}

const chunksOf = perObject((_: RunRecord) => new RecentCache<string, Int32Array>(200));

/** Routing takes time, so whole half hours are kept once their moves can no longer be cut short. */
function drivesByEdge(record: RunRecord, from: number, to: number, kind: 'empty' | 'loaded'): number[] {
  const { scenario } = record;
  const counts = zeros(scenario.streets?.edges.from.length ?? 0);
  for (let first = from; first < to; ) {
    const span = { from: first, to: Math.min(to, CHUNK_STEPS * (Math.floor(first / CHUNK_STEPS) + 1)) };
    const route = (): Int32Array => {
      const drives = record.read((database) => drivesOf(database, scenario, span));
      return Int32Array.from(
        drives.flatMap((drive) => {
          if (drive.request < 0) return kind === 'empty' ? wayOf(scenario, drive, 'onward') : [];
          return wayOf(scenario, drive, kind === 'empty' ? 'pickup' : 'onward');
        }),
      );
    };
    const isKept =
      span.to - first === CHUNK_STEPS && (record.ended || span.to + 2 * CHUNK_STEPS < record.projectedSteps);
    for (const edge of isKept ? chunksOf(record).get(`${kind} ${first}`, route) : route()) counts[edge]++;
    first = span.to;
  }
  return counts;
}

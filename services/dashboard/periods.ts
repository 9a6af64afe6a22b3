import { perObject, RecentCache, zeros } from '../../shared/collections.ts';
import { zoneNumbers } from '../../shared/scenario/locate.ts';
import { routesOf } from '../../shared/streets/routes.ts';
import type { Period, Reach, ZoneSums } from './api.ts';
import type { RunRecord } from './run-record.ts';

/** The scale of a long run follows its latest steps. */
const REACH_STEPS = 1500;
const CHUNK_STEPS = 30;
const NOTHING: ZoneSums = { requests: 0, shortage: 0, lost: 0, waitMinutes: null, idle: 0, emptyKm: 0, loadedKm: 0 };

const within = (column: string): string => `${column} >= :from AND ${column} < :to`;
const SUMS = `
  SELECT zone, total(requests) AS requests, total(requests) - total(ended) AS shortage, total(lost) AS lost,
    avg(wait) AS waitMinutes, coalesce(avg(idle), 0) AS idle, total(empty) AS emptyKm, total(loaded) AS loadedKm
  FROM (
    SELECT requested_step AS step, origin AS zone, 1 AS requests, 0 AS ended, outcome = 'left' AS lost,
      iif(outcome = 'served', wait_minutes, NULL) AS wait, NULL AS idle, 0 AS empty, ride_km AS loaded
    FROM trips WHERE ${within('requested_step')}
    UNION ALL SELECT requested_step, destination, 0, 1, 0, NULL, NULL, 0, 0 FROM trips WHERE ${within('requested_step')} AND outcome = 'served'
    UNION ALL SELECT matched_step, vehicle_zone, 0, 0, 0, NULL, NULL, pickup_km, 0 FROM trips WHERE ${within('matched_step')}
    UNION ALL SELECT step, origin, 0, 0, 0, NULL, NULL, km, 0 FROM moves WHERE ${within('step')}
    UNION ALL SELECT step, zone, 0, 0, 0, NULL, idle_avs + idle_hvs, 0, 0 FROM zones WHERE ${within('step')}
  ) GROUP BY CAST((step - :first + :every) / :every AS integer), zone`;

function sumsOf(
  record: RunRecord,
  span: Record<'from' | 'to' | 'first' | 'every', number>,
): (ZoneSums & { zone: string })[] {
  return record.read((database) => database.prepare(SUMS).all(span) as (ZoneSums & { zone: string })[]);
}

export function periodOf(record: RunRecord, from: number, to: number, streets?: 'empty' | 'loaded'): Period {
  const zones = record.scenario.zones.map(() => NOTHING);
  const numbers = zoneNumbers(record.scenario);
  for (const { zone, ...sums } of sumsOf(record, { from, to, first: from, every: Math.max(1, to - from) })) {
    zones[numbers.get(zone) as number] = sums;
  }
  return { zones, drives: streets && record.scenario.streets && drivesByEdge(record, from, to, streets) };
}

export function reachOf(record: RunRecord, first: number, every: number): Reach {
  const to = record.projectedSteps;
  const rows = sumsOf(record, { from: Math.max(0, to - REACH_STEPS), to, first, every });
  const keys = Object.keys(NOTHING) as (keyof ZoneSums)[];
  return Object.fromEntries(
    keys.map((key) => [key, rows.reduce((most, row) => Math.max(most, Math.abs(row[key] ?? 0)), 0)]),
  ) as Reach;
}

const [ORIGIN, DESTINATION, VEHICLE] = ['origin', 'destination', 'vehicle'].map(
  (end) => `${end}_longitude, ${end}_latitude`,
);
const DRIVES = {
  loaded: `SELECT pickup_step, ${ORIGIN}, ${DESTINATION} FROM trips WHERE ${within('matched_step')}`,
  empty: `SELECT matched_step, ${VEHICLE}, ${ORIGIN} FROM trips WHERE ${within('matched_step')}
    UNION ALL SELECT step, ${ORIGIN}, ${DESTINATION} FROM moves WHERE ${within('step')}`,
};

const chunksOf = perObject((_: RunRecord) => new RecentCache<string, Int32Array>(200));

/** Routing takes time, so whole half hours are kept once their moves can no longer be cut short. */
function drivesByEdge(record: RunRecord, from: number, to: number, kind: keyof typeof DRIVES): number[] {
  const counts = zeros(record.scenario.streets?.edges.from.length ?? 0);
  const routeAt = routesOf(record.scenario);
  for (let first = from; first < to; ) {
    const span = { from: first, to: Math.min(to, CHUNK_STEPS * (Math.floor(first / CHUNK_STEPS) + 1)) };
    const route = (): Int32Array => {
      const rows = record.read((database) => database.prepare(DRIVES[kind]).raw().all(span) as number[][]);
      return Int32Array.from(
        rows.flatMap(([step, ...ends]) => routeAt(step, [ends[0], ends[1]], [ends[2], ends[3]])?.edges ?? []),
      );
    };
    const isKept =
      span.to - first === CHUNK_STEPS && (record.ended || span.to + 2 * CHUNK_STEPS < record.projectedSteps);
    for (const edge of isKept ? chunksOf(record).get(`${kind} ${first}`, route) : route()) counts[edge]++;
    first = span.to;
  }
  return counts;
}

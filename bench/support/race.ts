// Two hours of Manhattan's trips on fixed street times, under the rules by which FleetPy was measured on them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importTrips, type Scenario } from '../../index.ts';
import { zoneAt } from '../../shared/scenario/locate.ts';
import type { Point } from '../../shared/scenario/point.ts';
import { dataPath, scratchPath } from './inputs.ts';

const FARE = 15;
/** FleetPy's own costs, and its rules: a request is accepted or refused at once, and picked up within 7 minutes. */
const SETTINGS = {
  avShare: 1,
  forecast: 'mean',
  patienceMinutes: 0,
  maxPickupMinutes: 7,
  maxPickupKm: 100,
  costPerKm: 0.694,
  waitCostPerMinute: 0.275,
} as const;

/** Null where the data is absent. The forecast, and the times that stand in for streets in a plan, come from other trips. */
export async function raceScenario(): Promise<Scenario | null> {
  const folder = dataPath('data/manhattan-race');
  if (!folder) return null;
  const [nodes, edges, history, requests, vehicles] = ['nodes', 'edges', 'history', 'requests', 'vehicles'].map(
    (name) => rowsOf(join(folder, `${name}.csv`)),
  );
  const lines = [history, requests].flatMap((trips, day) =>
    trips.map((trip) => {
      const start = new Date(Date.UTC(2013, 1, 27 + day, 8, 0, trip.second)).toISOString().slice(0, 19);
      const ends = [trip.origin_longitude, trip.origin_latitude, trip.destination_longitude, trip.destination_latitude];
      return [start, ...ends, trip.direct_seconds, trip.direct_metres, FARE].join();
    }),
  );
  const file = scratchPath('race.csv');
  const header = 'pickup_time,pickup_lon,pickup_lat,dropoff_lon,dropoff_lat,trip_seconds,distance_m,fare';
  writeFileSync(file, [header, ...lines].join('\n'));
  const { scenario } = await importTrips({ files: [file], date: '2013-02-28', from: '08:00', to: '10:00', grid: 1 });
  const shifts = vehicles.map(({ vehicle, longitude, latitude }) => {
    const zone = scenario.zones[zoneAt(scenario.zones, longitude, latitude) ?? 0].id;
    return { vehicle, fromMinute: 0, toMinute: 120, zone, point: [longitude, latitude] as Point };
  });
  const column = (rows: typeof nodes, name: string): number[] => rows.map((row) => row[name]);
  const [from, to, metres, seconds] = ['from', 'to', 'metres', 'seconds'].map((name) => column(edges, name));
  return {
    ...scenario,
    settings: { ...SETTINGS, fleet: vehicles.length },
    // A request is known from the start of its minute, and its wait counts from then.
    demand: {
      ...scenario.demand,
      recorded: scenario.demand.recorded?.map((trip) => ({ ...trip, atMinute: Math.floor(trip.atMinute) })),
    },
    travel: scenario.travel.map((period) => ({ ...period, onStreets: { speeds: 0, factor: 1 } })),
    streets: {
      nodes: { longitude: column(nodes, 'longitude'), latitude: column(nodes, 'latitude') },
      edges: { from, to, metres, kind: from.map(() => 0) },
      speeds: [{ seconds, fixedSeconds: 0 }],
    },
    roster: { source: 'recorded', shifts },
    check: undefined,
  };
}

function rowsOf(path: string): Record<string, number>[] {
  const [names, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(names.map((name, at) => [name, Number(cells[at])])));
}

// What the parts of a scenario must agree on, once each has the right shape.

import { didYouMean } from '../errors.ts';
import type { Habits, Roster } from './fleet-schema.ts';
import { zoneAt } from './locate.ts';
import { type Matrix, type Scenario, scenarioShape } from './schema.ts';

type Path = (string | number)[];
export type Complain = (path: Path, message: string) => void;
/** Complains, and returns false, if the id is no zone's. */
type IsZone = (id: string, path: Path) => boolean;

function checkConsistency(scenario: Scenario, complain: Complain): void {
  const size = scenario.zones.length;
  checkUnique(scenario.zones, 'id', ['zones'], complain);
  checkUnique(scenario.travel, 'from', ['travel'], complain);
  checkUnique(scenario.demand.mean, 'from', ['demand', 'mean'], complain);
  checkUnique(scenario.demand.profile ?? [], 'from', ['demand', 'profile'], complain);
  scenario.travel.forEach((period, index) => {
    checkSquare(period.minutes, size, ['travel', index, 'minutes'], complain);
    checkSquare(period.distanceKm, size, ['travel', index, 'distanceKm'], complain);
    for (const [key, rows] of Object.entries(period.ride ?? {})) {
      checkSquare(rows, size, ['travel', index, 'ride', key], complain);
    }
  });
  scenario.demand.mean.forEach((period, index) => {
    checkSquare(period.requestsPerHour, size, ['demand', 'mean', index, 'requestsPerHour'], complain);
    checkSquare(period.fare, size, ['demand', 'mean', index, 'fare'], complain);
  });
  if (size > 0 && scenario.zones.every((each) => each.startWeight === 0)) {
    complain(['zones'], 'all have a startWeight of 0, so the fleet has nowhere to start');
  }
  const ids = new Set(scenario.zones.map((each) => each.id));
  const isZone: IsZone = (id, path) => {
    if (!ids.has(id)) complain(path, `is "${id}", which is no zone's id (${didYouMean(id, [...ids])})`);
    return ids.has(id);
  };
  checkRecorded(scenario, isZone, complain);
  checkDistances(scenario, complain);
  checkStreets(scenario, complain);
  checkDepots(scenario, isZone, complain);
  if (scenario.roster) checkRoster(scenario.roster, isZone, complain);
  if (scenario.habits) checkHabits(scenario.habits, isZone, complain);
}

function checkUnique<K extends string>(items: Record<K, string>[], key: K, path: string[], complain: Complain): void {
  const seen = new Set<string>();
  items.forEach((item, index) => {
    if (seen.has(item[key])) complain([...path, index, key], `repeats "${item[key]}"; each must differ`);
    seen.add(item[key]);
  });
}

function checkSquare(rows: Matrix, size: number, path: Path, complain: Complain): void {
  const uneven = rows.findIndex((row) => row.length !== size);
  if (rows.length !== size) complain(path, `has ${rows.length} rows, but needs one for each of the ${size} zones`);
  else if (uneven >= 0) {
    complain([...path, uneven], `has ${rows[uneven].length} values, but needs one for each of the ${size} zones`);
  }
}

function checkRecorded({ demand, clock }: Scenario, isZone: IsZone, complain: Complain): void {
  for (const [index, request] of (demand.recorded ?? []).entries()) {
    const path = ['demand', 'recorded', index];
    if (!isZone(request.origin, [...path, 'origin']) || !isZone(request.destination, [...path, 'destination'])) return;
    if (request.atMinute >= clock.durationMinutes) {
      complain([...path, 'atMinute'], `must be below clock.durationMinutes, ${clock.durationMinutes}`);
      return;
    }
  }
}

function checkDistances({ travel, zones }: Scenario, complain: Complain): void {
  if (travel.every((period) => !period.byDistance)) return;
  travel.forEach(({ byDistance: rows }, index) => {
    const path = ['travel', index, 'byDistance'];
    if (!rows) complain(path, 'is missing. Give it in every period of travel, or in none');
    else if (rows.some((row, at) => at > 0 && row.straightKm <= rows[at - 1].straightKm)) {
      complain(path, 'must be in order of rising straightKm');
    }
  });
  const unplaced = zones.findIndex(({ longitude, latitude }) => longitude === undefined || latitude === undefined);
  if (unplaced >= 0) complain(['zones', unplaced], 'needs a longitude and a latitude, as travel has byDistance');
}

function checkStreets({ streets, travel }: Scenario, complain: Complain): void {
  const lacking = travel.findIndex(({ onStreets, byDistance }) =>
    streets ? !(byDistance && onStreets && onStreets.speeds < streets.speeds.length) : onStreets,
  );
  if (lacking >= 0) {
    const need = `needs byDistance, and onStreets with speeds below ${streets?.speeds.length}, as the scenario has streets`;
    complain(['travel', lacking], streets ? need : 'has onStreets, but the scenario has no streets');
  }
  if (!streets) return;
  const { nodes, edges, speeds, names = [] } = streets;
  const lists = [...Object.values(edges), ...speeds.map(({ seconds }) => seconds)].filter((list) => list !== undefined);
  if (![...Object.values(nodes), ...lists].every(Array.isArray)) return;
  const count = nodes.longitude.length;
  if (count === 0 || nodes.latitude.length !== count)
    complain(['streets', 'nodes'], 'needs a latitude for each longitude, and one at least');
  if (lists.some((list) => list.length !== edges.from.length)) {
    complain(['streets'], `needs ${edges.from.length} values, one for each edge, in every list of edges and of speeds`);
  }
  if (
    [edges.from, edges.to].some((list) => list.some((node) => node >= count)) ||
    edges.name?.some((name) => name >= names.length)
  ) {
    complain(['streets', 'edges'], `must name nodes below ${count}, and names below ${names.length}`);
  }
}

function checkDepots({ depots = [], zones }: Scenario, isZone: IsZone, complain: Complain): void {
  for (const [index, { zone, point }] of depots.entries()) {
    if (!isZone(zone, ['depots', index, 'zone']) || !point) continue;
    const holder = zones[zoneAt(zones, point[0], point[1]) ?? -1]?.id;
    if (holder === zone) continue;
    const cure = holder ? `Name the zone "${holder}", which holds it` : 'Give the longitude first, then the latitude';
    complain(['depots', index, 'point'], `lies outside the zone "${zone}". ${cure}, or leave the point out`);
  }
}

function checkRoster({ shifts }: Roster, isZone: IsZone, complain: Complain): void {
  for (const [index, { zone, fromMinute, toMinute }] of shifts.entries()) {
    if (!isZone(zone, ['roster', 'shifts', index, 'zone'])) return;
    if (toMinute <= fromMinute) {
      complain(['roster', 'shifts', index, 'toMinute'], `must be above fromMinute, ${fromMinute}`);
      return;
    }
  }
  const vehicles = new Set(shifts.map((shift) => shift.vehicle));
  let missing = 0;
  while (vehicles.has(missing)) missing++;
  if (missing < vehicles.size) {
    complain(['roster', 'shifts'], `has none for vehicle ${missing}. Number the vehicles from 0, with no gaps`);
  }
}

function checkHabits({ places, periods }: Habits, isZone: IsZone, complain: Complain): void {
  places.every(({ zone }, index) => isZone(zone, ['habits', 'places', index, 'zone']));
  checkUnique(periods, 'from', ['habits', 'periods'], complain);
  periods.forEach((period, index) => {
    const path = ['habits', 'periods', index, 'places'];
    const faulty = period.places.findIndex(
      ({ next, weights }) => next.length !== weights.length || next.some((place) => place >= places.length),
    );
    if (period.places.length !== places.length)
      complain(path, `needs an entry for each of the ${places.length} places`);
    else if (faulty >= 0) {
      complain([...path, faulty], `needs numbers from 0 to ${places.length - 1} in next, and a weight for each`);
    }
  });
}

export const scenarioSchema = scenarioShape.superRefine((scenario, context) =>
  checkConsistency(scenario, (path, message) => context.addIssue({ code: 'custom', path, message })),
);

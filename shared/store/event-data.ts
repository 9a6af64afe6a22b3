import type { Move, Request, Ride } from '../domain/events.ts';

type Fields = Record<string, unknown>;
type Columns<R> = { readonly [K in keyof R]-?: readonly Required<R>[K][] };
type Reader<R> = (columns: Columns<R>) => Required<R>[];

/**
 * The lists that hold hundreds of records in a step are stored as columns, which take a third of the room. Each record
 * is spelt out here because a loop over its keys is several times slower.
 */
const READERS: { requests: Reader<Request>; rides: Reader<Ride>; moves: Reader<Move> } = {
  requests: ({ id, origin, destination, fare, pay }) =>
    id.map((_, at) => ({ id: id[at], origin: origin[at], destination: destination[at], fare: fare[at], pay: pay[at] })),
  rides: ({ vehicle, request, pickupSteps, rideSteps, expectedSteps, pickupKm, rideKm }) =>
    vehicle.map((_, at) => ({
      vehicle: vehicle[at],
      request: request[at],
      pickupSteps: pickupSteps[at],
      rideSteps: rideSteps[at],
      expectedSteps: expectedSteps[at],
      pickupKm: pickupKm[at],
      rideKm: rideKm[at],
    })),
  moves: ({ vehicle, to, steps, expectedSteps, km }) =>
    vehicle.map((_, at) => ({
      vehicle: vehicle[at],
      to: to[at],
      steps: steps[at],
      expectedSteps: expectedSteps[at],
      km: km[at],
    })),
};

/** An event's fields as the JSON of the `data` column. */
export function formatData(fields: Fields): string {
  const stored = { ...fields };
  for (const key of Object.keys(READERS)) {
    const list = fields[key];
    if (!Array.isArray(list) || !isObject(list[0])) continue;
    stored[key] = Object.fromEntries(Object.keys(list[0]).map((name) => [name, list.map((record) => record[name])]));
  }
  return JSON.stringify(stored);
}

/** The reverse of `formatData`. The result is still to be checked against the event's schema. */
export function parseData(data: string): Fields {
  const fields: Fields = JSON.parse(data);
  for (const [key, read] of Object.entries(READERS)) {
    const columns = fields[key];
    if (!isObject(columns)) continue;
    const lengths = Object.values(columns).map((values) => (Array.isArray(values) ? values.length : Number.NaN));
    if (lengths.some((length) => length !== lengths[0])) throw new Error(`the columns of ${key} differ in length`);
    fields[key] = read(columns as never);
  }
  return fields;
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

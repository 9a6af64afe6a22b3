import { type Move, OPTIONAL_KEYS, type Request, type Ride } from '../domain/events.ts';

type Fields = Record<string, unknown>;
type Columns<R> = { readonly [K in keyof R]-?: readonly Required<R>[K][] };
type Reader<R> = (columns: Columns<R>) => R[];

/**
 * The lists that hold hundreds of records in a step are stored as columns, which take a third of the room. The keys
 * that every record has are spelt out here, because a loop over them is several times slower. In the columns of the
 * others, null stands for a record without the key.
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

const LISTS = Object.keys(READERS) as (keyof typeof READERS)[];

/** An event's fields as the JSON of the `data` column. */
export function formatData(fields: Fields): string {
  const stored = { ...fields };
  for (const key of LISTS) {
    const list = fields[key];
    if (!Array.isArray(list) || !isObject(list[0])) continue;
    const names = new Set(Object.keys(list[0]));
    for (const name of OPTIONAL_KEYS[key]) if (list.some((record) => record[name] !== undefined)) names.add(name);
    stored[key] = Object.fromEntries(Array.from(names, (name) => [name, list.map((record) => record[name])]));
  }
  return JSON.stringify(stored);
}

/** The reverse of `formatData`. The result is still to be checked against the event's schema. */
export function parseData(data: string): Fields {
  const fields: Fields = JSON.parse(data);
  for (const key of LISTS) {
    const columns = fields[key];
    if (!isObject(columns)) continue;
    const lengths = Object.values(columns).map((values) => (Array.isArray(values) ? values.length : Number.NaN));
    if (lengths.some((length) => length !== lengths[0])) throw new Error(`the columns of ${key} differ in length`);
    const records: Fields[] = READERS[key](columns as never);
    for (const name of OPTIONAL_KEYS[key]) {
      (columns[name] as unknown[] | undefined)?.forEach((value, at) => {
        if (value !== null) records[at][name] = value;
      });
    }
    fields[key] = records;
  }
  return fields;
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

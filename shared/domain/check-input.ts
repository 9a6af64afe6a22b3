import { didYouMean, InputError } from '../errors.ts';
import { INPUT_SCHEMAS, type LiveInput, MOST_INPUTS_IN_MESSAGE, type Place } from '../protocol/inputs.ts';
import { zoneAt, zoneNumbers } from '../scenario/locate.ts';
import { type Point, pointAt } from '../scenario/point.ts';
import { validate } from '../validate.ts';
import type { City } from './city.ts';
import { hasPositions } from './driving.ts';
import { type Input, inputId, type Rejection } from './events.ts';
import type { Lineup } from './lineup.ts';

const LONGEST_REASON = 400;

/** Each input of a message from outside, in zone numbers and with its defaults, or the reason why it cannot be used. */
export function checkInputs(message: unknown, city: City, lineup: Lineup, step: number): (Input | Rejection)[] {
  const items: unknown[] = Array.isArray(message) ? message : [message];
  if (items.length > MOST_INPUTS_IN_MESSAGE) {
    return [
      {
        id: null,
        reason: `A message may hold ${MOST_INPUTS_IN_MESSAGE} inputs, and this has ${items.length}. Split it.`,
      },
    ];
  }
  return items.map((item) => {
    try {
      return resolve(parse(item), city, lineup, step);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { id } = (item ?? {}) as { id?: unknown };
      const usable = inputId.safeParse(typeof id === 'number' ? String(id) : id).data;
      return { id: usable ?? null, reason: error.message.slice(0, LONGEST_REASON) };
    }
  });
}

function parse(item: unknown): LiveInput {
  if (typeof item !== 'object' || item === null) throw new InputError('An input must be a JSON object.');
  const { type } = item as { type?: unknown };
  if (typeof type !== 'string' || !Object.hasOwn(INPUT_SCHEMAS, type)) {
    const typed = typeof type === 'string' ? type : '';
    throw new InputError(`The input's type is missing or unknown. ${didYouMean(typed, Object.keys(INPUT_SCHEMAS))}`);
  }
  return validate(INPUT_SCHEMAS[type as LiveInput['type']], item, `The ${type}`);
}

function resolve(input: LiveInput, city: City, lineup: Lineup, step: number): Input {
  const id = String(input.id);
  if (input.type === 'request') {
    const [origin, destination] = [
      zoneOf(input.origin, 'origin', city),
      zoneOf(input.destination, 'destination', city),
    ];
    const fare = input.fare ?? city.meanDemand(step).period.fare[origin][destination];
    const [originPoint, destinationPoint] = [pointOf(input.origin, city), pointOf(input.destination, city)];
    const points = { ...(originPoint && { originPoint }), ...(destinationPoint && { destinationPoint }) };
    const pay = input.pay ?? city.payBetween(step, origin, destination, fare);
    return { type: 'request', id, origin, destination, fare, pay, ...points };
  }
  const { vehicle } = input;
  if (lineup.retired.has(vehicle)) {
    throw new InputError(
      `Vehicle ${vehicle} left when the fleet was made smaller. It returns if the fleet grows again.`,
    );
  }
  if (!lineup.has(vehicle)) {
    throw new InputError(`There is no vehicle ${vehicle}: they are numbered 0 to ${lineup.kinds.length - 1}.`);
  }
  if (input.type === 'shift') return { type: 'shift', id, vehicle, onShift: input.onShift };
  const point = pointOf(input.place, city);
  return { type: 'position', id, vehicle, zone: zoneOf(input.place, 'place', city), ...(point && { point }) };
}

function pointOf(place: Place, { scenario }: City): Point | undefined {
  return typeof place === 'object' && hasPositions(scenario) ? pointAt(place.longitude, place.latitude) : undefined;
}

function zoneOf(place: Place, what: string, { scenario }: City): number {
  if (typeof place !== 'object') {
    const numbers = zoneNumbers(scenario);
    const zone = numbers.get(String(place));
    if (zone !== undefined) return zone;
    throw new InputError(`The ${what} "${place}" is no zone's id. ${didYouMean(String(place), [...numbers.keys()])}`);
  }
  const zone = zoneAt(scenario.zones, place.longitude, place.latitude);
  if (zone !== undefined) return zone;
  throw new InputError(
    scenario.zones.some((each) => each.longitude !== undefined || each.polygons)
      ? `The ${what} at longitude ${place.longitude}, latitude ${place.latitude} is outside the scenario's zones.`
      : `The scenario's zones have no coordinates, so give the ${what} as a zone's id.`,
  );
}

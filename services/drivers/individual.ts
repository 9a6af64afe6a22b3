import { getOrInsert } from '../../shared/collections.ts';
import { type MoveGain, withBonusMoves } from '../../shared/domain/bonus-moves.ts';
import type { City } from '../../shared/domain/city.ts';
import { pickupFinder, placedVehicles } from '../../shared/domain/idle-vehicles.ts';
import { offeredRoutes } from '../../shared/domain/offered-routes.ts';
import { groupByDestination, type Pickup, type Roads, ridesOf } from '../../shared/domain/roads.ts';
import type { Assignment, IdlePositions, MoveOrder, OpenRequest } from '../../shared/protocol/decisions.ts';
import type { DriverModel } from '../../shared/protocol/models.ts';
import { normal, shuffled } from '../../shared/random.ts';
import { type Experience, learn, newcomer, packExperience, unpackExperience } from './experience.ts';

interface Driver {
  readonly vehicle: number;
  readonly experience: Experience;
  readonly ratePerStep: number;
  readonly waitedSteps: number;
  /** What they think of the zone that they are in, which falls the longer they wait. */
  readonly valueHere: number;
}

/** Drivers who each have their own expectations, answer one offer at a time, and know only what they have lived. */
export const individual = {
  name: 'individual',

  // No memo is written here, as the next turn sees who has left. That halves what the log stores.
  reposition(observation, city) {
    const { step, idleHvs, memo } = observation;
    const roads = city.roads(step);
    const random = city.random(step, 'reposition');
    const moves: MoveOrder[] = [];
    const byVehicle = new Map<number, Driver>();
    driversByZone(idleHvs, unpackExperience(memo), city).forEach((drivers, from) => {
      for (const driver of drivers) {
        byVehicle.set(driver.vehicle, driver);
        const to = chooseZone(driver, from, roads, city, random(driver.vehicle));
        if (to !== from) moves.push({ vehicle: driver.vehicle, to });
      }
    });
    const gainOf: MoveGain = (vehicle, from, to) => moveGain(byVehicle.get(vehicle) as Driver, from, to, roads, city);
    return { moves: withBonusMoves(observation, moves, gainOf) };
  },

  accept({ step, idleHvs, requests, positions, offers, memo }, city) {
    const { costPerKm, driverLearningRate } = city.settings;
    const roads = city.roads(step);
    const everyone = unpackExperience(memo);
    endFruitlessWaits(everyone, idleHvs, city);
    const random = city.random(step, 'turn');
    const queues = driversByZone(idleHvs, everyone, city).map((drivers, zone) =>
      shuffled(drivers, random, zone).sort((a, b) => b.waitedSteps - a.waitedSteps),
    );
    const offersOf = positions ? offersByDistance(queues, positions, roads) : offersByZone(queues, roads);
    const { travelSteps, distanceKm } = ridesOf(roads);
    const surplus = ({ ratePerStep }: Driver, pickup: Pickup, trip: OpenRequest): number =>
      trip.pay -
      ratePerStep * (pickup.steps + (trip.rideSteps ?? travelSteps[trip.origin][trip.destination])) -
      costPerKm * (pickup.km + (trip.rideKm ?? distanceKm[trip.origin][trip.destination]));

    const assignments: Assignment[] = [];
    /** Whether one of the drivers took it. */
    const ask = (request: OpenRequest, inTurn: ReturnType<Offers>): boolean => {
      for (const { pickup, drivers } of inTurn) {
        const driver = drivers.find((each) => {
          const valueThere = each.experience.zoneValue.get(request.destination) ?? 0;
          return surplus(each, pickup, request) + valueThere >= each.valueHere;
        });
        if (!driver) continue;
        queues[pickup.from].splice(queues[pickup.from].indexOf(driver), 1);
        const outcome = surplus(driver, pickup, request) - driver.ratePerStep * driver.waitedSteps;
        learn(driver.experience, pickup.from, outcome, driverLearningRate);
        driver.experience.wait = null;
        assignments.push({ vehicle: driver.vehicle, request: request.id });
        return true;
      }
      return false;
    };
    const taken = new Set<OpenRequest>();
    for (const { vehicle, request, pickup } of offeredRoutes({ idle: idleHvs, requests, positions, offers }, roads)) {
      const drivers = queues[pickup.from].filter((driver) => driver.vehicle === vehicle);
      if (ask(request, [{ pickup, drivers }])) taken.add(request);
    }
    for (const request of requests) if (!taken.has(request)) ask(request, offersOf(request));
    // A driver who is offered the next ride during the last has not begun to wait.
    const finishing = new Set(positions?.vehicle.filter((_, row) => positions.busySteps?.[row]));
    queues.forEach((queue, zone) => {
      for (const { vehicle, experience, waitedSteps } of queue) {
        if (!finishing.has(vehicle)) experience.wait = { zone, steps: waitedSteps + 1 };
      }
    });
    return { assignments, memo: packExperience(everyone) };
  },
} satisfies DriverModel;

/** Who is offered a request, in turn, among those still in the queues. */
type Offers = (request: OpenRequest) => readonly { readonly pickup: Pickup; readonly drivers: readonly Driver[] }[];

/** How many of the nearest drivers are offered a request in one step. */
const MOST_OFFERS = 20;

function offersByZone(queues: readonly Driver[][], roads: Roads): Offers {
  const pickups = roads.pickupsAmong(queues.map((queue) => queue.length));
  const offers = groupByDestination(pickups, queues.length).map((own) =>
    own.sort((a, b) => a.steps - b.steps || a.km - b.km).map((pickup) => ({ pickup, drivers: queues[pickup.from] })),
  );
  return ({ origin }) => offers[origin];
}

function offersByDistance(queues: readonly Driver[][], positions: IdlePositions, roads: Roads): Offers {
  const ids = queues.map((queue) => queue.map(({ vehicle }) => vehicle));
  const drivers = queues.flat();
  const placed = placedVehicles(ids, positions).map((vehicle, at) => ({ ...vehicle, driver: drivers[at] }));
  const pickupsFor = pickupFinder(placed, roads);
  return (request) =>
    pickupsFor(request, MOST_OFFERS, ({ zone, driver }) => queues[zone].includes(driver)).map((pickup) => ({
      pickup,
      drivers: [pickup.by.driver],
    }));
}

/** Each driver's expected earnings per step: log-normal, with the setting as their mean, and fixed for the run. */
export function ownRates(city: City): (vehicle: number) => number {
  const { driverRatePerMinute, driverRateSpread } = city.settings;
  const logSpread = Math.sqrt(Math.log(1 + driverRateSpread ** 2));
  const random = city.random(0, 'driver rate');
  return (vehicle) =>
    driverRatePerMinute * city.stepMinutes * Math.exp(logSpread * normal(random, vehicle) - logSpread ** 2 / 2);
}

/** Adds to `everyone` those who are seen for the first time. */
function driversByZone(idleHvs: readonly number[][], everyone: Map<number, Experience>, city: City): Driver[][] {
  const rateOf = ownRates(city);
  return idleHvs.map((ids, zone) =>
    ids.map((vehicle) => {
      const experience = getOrInsert(everyone, vehicle, newcomer);
      const ratePerStep = rateOf(vehicle);
      const waitedSteps = experience.wait?.zone === zone ? experience.wait.steps : 0;
      const disappointment = city.settings.driverLearningRate * ratePerStep * waitedSteps;
      const valueHere = (experience.zoneValue.get(zone) ?? 0) - disappointment;
      return { vehicle, experience, ratePerStep, waitedSteps, valueHere };
    }),
  );
}

/** Whoever was waiting in a zone and is no longer there has spent that time for nothing. */
function endFruitlessWaits(everyone: ReadonlyMap<number, Experience>, idleHvs: readonly number[][], city: City): void {
  const present = idleHvs.map((ids) => new Set(ids));
  const rateOf = ownRates(city);
  for (const [vehicle, experience] of everyone) {
    const { wait } = experience;
    if (!wait || present[wait.zone].has(vehicle)) continue;
    learn(experience, wait.zone, -rateOf(vehicle) * wait.steps, city.settings.driverLearningRate);
    experience.wait = null;
  }
}

function moveGain(driver: Driver, from: number, to: number, { travelSteps, distanceKm }: Roads, city: City): number {
  const valueThere = driver.experience.zoneValue.get(to) ?? 0;
  return (
    valueThere -
    driver.ratePerStep * travelSteps[from][to] -
    city.settings.costPerKm * distanceKm[from][to] -
    driver.valueHere
  );
}

/** The strategic drivers' logit choice, on this driver's own values and with no knowledge of queues. */
function chooseZone(driver: Driver, from: number, roads: Roads, city: City, draw: number): number {
  const steps = roads.travelSteps[from];
  const exponents = steps.map((_, to) =>
    to === from ? 0 : moveGain(driver, from, to, roads, city) / city.settings.driverChoiceScale,
  );
  const largest = Math.max(...exponents);
  const weights = exponents.map((exponent) => Math.exp(exponent - largest));
  let left = draw * weights.reduce((total, weight) => total + weight);
  for (let to = 0; to < weights.length; to++) {
    if (to !== from) left -= weights[to] / steps[to];
    if (left < 0) return to;
  }
  return from;
}

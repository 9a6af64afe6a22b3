import { times } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import { pointOnRoute } from '../../shared/domain/driving.ts';
import type { Refusal, WaitingRequest } from '../../shared/domain/events.ts';
import { roadsOf } from '../../shared/domain/fleet-roads.ts';
import type { Stop, Task, TaskOf } from '../../shared/domain/itinerary.ts';
import { rangeOf } from '../../shared/domain/range.ts';
import type { Roads } from '../../shared/domain/roads.ts';
import { destinationOf, originOf, type Passage, type Place } from '../../shared/domain/space.ts';
import { NO_DELAYS } from '../../shared/domain/stages.ts';
import { AV, type Fleet, IDLE, idleByZone, placeOf, type WorldState } from '../../shared/domain/state.ts';
import { unreachable } from '../../shared/errors.ts';
import { normal, type Random } from '../../shared/random.ts';
import type { Point } from '../../shared/scenario/point.ts';
import { RideTimer } from './ride-timer.ts';

/** A task as an order gives it, in ids that are yet to be checked. */
export type OrderedTask =
  | { readonly kind: 'pickup'; readonly request: number }
  | { readonly kind: 'dropoff'; readonly request: number }
  | { readonly kind: 'stand'; readonly to: number; readonly point?: Point }
  | { readonly kind: 'charge'; readonly depot: number; readonly untilKwh?: number };

/** Where and when a vehicle leaves for its next stop. */
type Departure = Pick<Stop, 'place' | 'dueStep' | 'expectedStep' | 'times'>;

/** Places and times the stops of one fleet in the present step. */
export class StopPlanner {
  /** The requests that earlier orders of the same decision have taken. */
  readonly taken = new Set<number>();
  readonly #state: WorldState;
  readonly #city: City;
  readonly #fleet: Fleet;
  readonly #roads: Roads;
  /** Noise is keyed by request for rides and by vehicle for moves, so that two controllers meet the same traffic. */
  readonly #rideNoise: Random;
  readonly #moveNoise: Random;
  readonly #moveTargets: Random;
  readonly #timer: RideTimer;
  #idleCounts: number[] | undefined;

  constructor(state: WorldState, city: City, fleet: Fleet) {
    this.#state = state;
    this.#city = city;
    this.#fleet = fleet;
    this.#roads = roadsOf(city, state.step, fleet);
    this.#rideNoise = city.random(state.step, 'ride time');
    this.#moveNoise = city.random(state.step, 'move time');
    this.#moveTargets = city.random(state.step, 'move target');
    this.#timer = new RideTimer(state, city, city.stages?.[fleet === AV ? 'av' : 'hv'] ?? NO_DELAYS);
  }

  /** The stop that follows `last`, or the vehicle's first. If there can be none, the reason. */
  stopFor(vehicle: number, task: OrderedTask, last: Departure = this.#start(vehicle)): Stop | Refusal['reason'] {
    const { space, zones } = this.#city;
    switch (task.kind) {
      case 'pickup': {
        const request = this.#waiting(task.request);
        if (!request) return 'request-not-waiting';
        const place = originOf(request);
        const drive = space.pickup(this.#roads, last.place, place, () => this.#idleByZone());
        if (!drive) return 'too-far-to-pick-up';
        const pickup: Task = { kind: 'pickup', request };
        const steps = this.#withNoise(drive.steps, this.#rideNoise, request.id, 0);
        if (!this.#isTimedExactly(vehicle)) return stopAfter(last, pickup, place, drive, steps);
        return { task: pickup, place, km: drive.km, ...this.#timer.pickup(vehicle, request, drive, steps) };
      }
      case 'dropoff': {
        const request = this.#waiting(task.request);
        if (!request) return 'request-not-waiting';
        const drive = this.rideOf(request);
        const factor = this.#fleet === AV ? this.#city.settings.avTravelTimeFactor : 1;
        const dropoff: Task = { kind: 'dropoff', request };
        const place = destinationOf(request);
        const ownSteps = request.rideSteps && Math.max(1, Math.round(request.rideSteps * factor));
        const steps = this.#withNoise(ownSteps ?? drive.steps, this.#rideNoise, request.id, 1);
        if (!this.#isTimedExactly(vehicle)) return stopAfter(last, dropoff, place, drive, steps);
        const own = request.rideMinutes ?? (request.rideSteps && request.rideSteps * this.#city.stepMinutes);
        const minutes = own === undefined ? drive.minutes : own * factor;
        return { task: dropoff, place, km: drive.km, ...this.#timer.dropoff(last, request, drive, { minutes, steps }) };
      }
      case 'stand': {
        if (!Number.isInteger(task.to) || task.to < 0 || task.to >= zones) return 'unknown-zone';
        const wanted = { zone: task.to, point: task.point };
        const drive = space.move(this.#roads, last.place, wanted, this.#moveTargets, vehicle);
        return drive ? this.emptyMove(vehicle, { kind: 'stand' }, drive.to, drive, last) : 'already-there';
      }
      case 'charge': {
        const range = rangeOf(this.#city);
        const depot = range.depots[task.depot];
        if (!depot?.plugs) return depot ? 'depot-closed' : 'unknown-depot';
        const wantedKwh = Math.max(task.untilKwh ?? range.capacityKwh, range.lowKwh(depot));
        const untilKwh = Math.min(range.capacityKwh, wantedKwh);
        const drive = space.leg(this.#roads, last.place, depot);
        return this.emptyMove(vehicle, { kind: 'charge', depot: task.depot, untilKwh }, depot, drive, last);
      }
      default:
        return unreachable(task);
    }
  }

  /** A ride as it is expected. One with its own time and distance needs no search of the streets for that. */
  rideOf(request: WaitingRequest): Passage {
    const { rideSteps, rideKm } = request;
    const isRecorded = rideSteps !== undefined && rideKm !== undefined;
    const { steps, minutes, km } = this.#city.space.ride(
      this.#roads,
      originOf(request),
      destinationOf(request),
      isRecorded,
    );
    return { steps, minutes, km: rideKm ?? km };
  }

  emptyMove(
    vehicle: number,
    task: TaskOf<'stand' | 'charge'>,
    { zone, point }: Place,
    drive: Omit<Passage, 'minutes'>,
    last: Departure = this.#start(vehicle),
  ): Stop {
    const { route } = drive;
    const steps = this.#withNoise(drive.steps, this.#moveNoise, vehicle, 0);
    const stop = stopAfter(last, task, { zone, point }, drive, steps);
    return route ? { ...stop, via: times(steps - 1, (passed) => pointOnRoute(route, (passed + 1) / steps)) } : stop;
  }

  /** Without stages each leg takes whole steps, and only a ride that follows another needs the time of its departure. */
  #isTimedExactly(vehicle: number): boolean {
    return this.#city.stages !== undefined || this.#state.vehicles.status[vehicle] !== IDLE;
  }

  #start(vehicle: number): Departure {
    const { step } = this.#state;
    return { place: placeOf(this.#state, vehicle), dueStep: step, expectedStep: step };
  }

  /** For drivers, a request that the controller holds is not there. */
  #waiting(request: number): WaitingRequest | undefined {
    const isHeld = this.#fleet !== AV && this.#state.offers?.held.has(request);
    return isHeld || this.taken.has(request) ? undefined : this.#state.waiting.get(request);
  }

  #idleByZone(): readonly number[] {
    this.#idleCounts ??= idleByZone(this.#state, this.#fleet).map((ids) => ids.length);
    return this.#idleCounts;
  }

  /** The steps that a drive really takes. */
  #withNoise(steps: number, random: Random, entity: number, leg: number): number {
    const noise = this.#city.settings.travelTimeNoise;
    if (noise === 0 || steps === 0) return steps;
    return Math.max(1, Math.round(steps * (1 + noise * normal(random, entity, leg))));
  }
}

function stopAfter(
  last: Departure,
  task: Task,
  place: Place,
  expected: Pick<Passage, 'steps' | 'km'>,
  realSteps: number,
): Stop {
  return {
    task,
    place,
    km: expected.km,
    dueStep: last.dueStep + realSteps,
    expectedStep: last.expectedStep + expected.steps,
  };
}

import { roundTo } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import type { WaitingRequest } from '../../shared/domain/events.ts';
import type { Stop, StopTimes } from '../../shared/domain/itinerary.ts';
import type { Passage } from '../../shared/domain/space.ts';
import { minutesToArrive } from '../../shared/domain/stages.ts';
import { minutesUntilFree, type WorldState } from '../../shared/domain/state.ts';
import { MINUTE_DECIMALS, stepAt, wantedMinuteOf } from '../../shared/domain/waits.ts';
import { logNormal, normal, type Random } from '../../shared/random.ts';
import type { Stages } from '../../shared/scenario/stages-schema.ts';

type Timing = Pick<Stop, 'dueStep' | 'expectedStep' | 'times'>;

const DRAWS = { accept: 0, arrive: 1, kerb: 2, pickupTraffic: 3, rideTraffic: 4 };
/** Traffic never makes a drive quicker than this share of its usual time. */
const LEAST_TRAFFIC_FACTOR = 0.1;

/** Times one fleet's rides stage by stage. A stop is due in the step that its time falls in, and nothing else is rounded. */
export class RideTimer {
  readonly #state: WorldState;
  readonly #city: City;
  readonly #stages: Stages;
  /** Keyed by the request alone, so that a passenger takes as long to board whenever and by whom they are fetched. */
  readonly #random: Random;

  constructor(state: WorldState, city: City, stages: Stages) {
    this.#state = state;
    this.#city = city;
    this.#stages = stages;
    this.#random = city.random(0, 'ride stages');
  }

  pickup(vehicle: number, request: WaitingRequest, drive: Passage): Timing {
    const { accept, pickup, kerb } = this.#stages;
    const { stepMinutes } = this.#city;
    const now = this.#state.step * stepMinutes;
    const wanted = wantedMinuteOf(request, stepMinutes);
    const offered = request.bookedAhead ? now : Math.max(now, wanted);
    const free = now + minutesUntilFree(this.#state, vehicle);
    const timesWith = (acceptMinutes: number, arriveMinutes: number, kerbMinutes: number): StopTimes => {
      const accepted = tidy(offered + acceptMinutes);
      const departed = tidy(Math.max(accepted, free));
      const arrived = tidy(departed + arriveMinutes);
      return { accepted, departed, arrived, done: tidy(Math.max(wanted, arrived + kerbMinutes)) };
    };
    const chance = (spread: number, draw: number): number => logNormal(this.#random, request.id, spread, draw);
    const driveMinutes = this.#minutesOf(drive);
    const inTraffic = driveMinutes * this.#traffic(request, DRAWS.pickupTraffic);
    const times = timesWith(
      accept.meanMinutes * chance(accept.spread, DRAWS.accept),
      minutesToArrive(this.#stages, inTraffic, request.origin) * chance(pickup.spread, DRAWS.arrive),
      kerb.meanMinutes * chance(kerb.spread, DRAWS.kerb),
    );
    const usualArrival = minutesToArrive(this.#stages, driveMinutes, request.origin);
    const expected = timesWith(accept.meanMinutes, usualArrival, kerb.meanMinutes).done;
    return { dueStep: this.#stepOf(times.done, 0), expectedStep: this.#stepOf(expected, 0), times };
  }

  /** `ownMinutes` is the ride's own time, if it has one. The controller expects the usual time all the same. */
  dropoff(pickup: Timing, request: WaitingRequest, drive: Passage, ownMinutes: number | undefined): Timing {
    const departed = (pickup.times as StopTimes).done;
    const done = tidy(departed + (ownMinutes ?? this.#minutesOf(drive)) * this.#traffic(request, DRAWS.rideTraffic));
    const times = { departed, arrived: done, done };
    return { dueStep: this.#stepOf(done, 1), expectedStep: pickup.expectedStep + drive.steps, times };
  }

  /** A scenario without stages of its own keeps its drives in whole steps. */
  #minutesOf({ steps, minutes }: Passage): number {
    return this.#city.scenario.stages ? minutes : steps * this.#city.stepMinutes;
  }

  #traffic({ id }: WaitingRequest, draw: number): number {
    const noise = this.#city.settings.travelTimeNoise;
    return noise === 0 ? 1 : Math.max(LEAST_TRAFFIC_FACTOR, 1 + noise * normal(this.#random, id, draw));
  }

  #stepOf(minute: number, fewestStepsAhead: number): number {
    return Math.max(this.#state.step + fewestStepsAhead, stepAt(minute, this.#city.stepMinutes));
  }
}

function tidy(minute: number): number {
  return roundTo(minute, MINUTE_DECIMALS);
}

import type { City } from '../../shared/domain/city.ts';
import type { WaitingRequest } from '../../shared/domain/events.ts';
import type { Stop, StopTimes } from '../../shared/domain/itinerary.ts';
import type { Passage } from '../../shared/domain/space.ts';
import { minutesToArrive } from '../../shared/domain/stages.ts';
import { minutesUntilFree, type WorldState } from '../../shared/domain/state.ts';
import { stepAfter, stepAt, tidyMinute, wantedMinuteOf } from '../../shared/domain/waits.ts';
import { gamma, normal, type Random } from '../../shared/random.ts';
import type { Stages } from '../../shared/scenario/stages-schema.ts';

type Timing = Pick<Stop, 'dueStep' | 'expectedStep' | 'times'>;
/** A drive's minutes before traffic, and its whole steps with it. */
type RealTime = Pick<Passage, 'minutes' | 'steps'>;

/** The first two are draws of `normal`, which lie within those of `gamma`'s draw 0. */
const DRAWS = { pickupTraffic: 0, rideTraffic: 1, accept: 1, arrive: 2, kerb: 3 };
/** Traffic never makes a drive quicker than this share of its usual time. */
const LEAST_TRAFFIC_FACTOR = 0.1;

/** Times one fleet's rides stage by stage. A stop is due in the step that its time falls in, and nothing else is rounded. */
export class RideTimer {
  readonly #state: WorldState;
  readonly #city: City;
  readonly #stages: Stages;
  /** Keyed by the request alone, so that a passenger takes as long to board whenever and by whom they are fetched. */
  readonly #random: Random;
  /** By request: the minute at which its pickup is expected. */
  readonly #expectedPickups = new Map<number, number>();

  constructor(state: WorldState, city: City, stages: Stages) {
    this.#state = state;
    this.#city = city;
    this.#stages = stages;
    this.#random = city.random(0, 'ride stages');
  }

  /** `realSteps` is what the drive would take without stages, traffic included. */
  pickup(vehicle: number, request: WaitingRequest, drive: Passage, realSteps: number): Timing {
    const { accept, pickup, kerb } = this.#stages;
    const { stepMinutes } = this.#city;
    const now = this.#state.step * stepMinutes;
    const wanted = wantedMinuteOf(request, stepMinutes);
    const offered = request.bookedAhead ? now : Math.max(now, wanted);
    const free = now + minutesUntilFree(this.#state, vehicle);
    const tidy = (minute: number): number => tidyMinute(minute, stepMinutes);
    const timesWith = (acceptMinutes: number, arriveMinutes: number, kerbMinutes: number): StopTimes => {
      const accepted = tidy(offered + acceptMinutes);
      const departed = tidy(Math.max(accepted, free));
      const arrived = tidy(departed + arriveMinutes);
      return { accepted, departed, arrived, done: tidy(Math.max(wanted, arrived + kerbMinutes)) };
    };
    const chance = (spread: number, draw: number): number => gamma(this.#random, request.id, spread, draw);
    const driveMinutes = this.#minutesOf(drive);
    const inTraffic = this.#inTraffic(request, DRAWS.pickupTraffic, { minutes: drive.minutes, steps: realSteps });
    const times = timesWith(
      accept.meanMinutes * chance(accept.spread, DRAWS.accept),
      minutesToArrive(this.#stages, inTraffic, chance(pickup.spread, DRAWS.arrive)),
      kerb.meanMinutes * chance(kerb.spread, DRAWS.kerb),
    );
    const usualArrival = minutesToArrive(this.#stages, driveMinutes);
    const expected = timesWith(accept.meanMinutes, usualArrival, kerb.meanMinutes).done;
    this.#expectedPickups.set(request.id, expected);
    const stepOf = (minute: number): number => Math.max(this.#state.step, stepAt(minute, stepMinutes));
    return { dueStep: stepOf(times.done), expectedStep: stepOf(expected), times };
  }

  /** `real` follows the ride's own time, if it has one. The controller expects the usual time all the same. */
  dropoff(pickup: Timing, request: WaitingRequest, drive: Passage, real: RealTime): Timing {
    const { stepMinutes } = this.#city;
    const departed = (pickup.times as StopTimes).done;
    const done = tidyMinute(departed + this.#inTraffic(request, DRAWS.rideTraffic, real), stepMinutes);
    const times = { departed, arrived: done, done };
    const expected = (this.#expectedPickups.get(request.id) as number) + this.#minutesOf(drive);
    const [dueStep, expectedStep] = [stepAt(done, stepMinutes), stepAfter(expected, stepMinutes)];
    const nextStep = this.#state.step + 1;
    return { dueStep: Math.max(nextStep, dueStep), expectedStep: Math.max(nextStep, expectedStep), times };
  }

  /** A scenario without stages of its own keeps its drives in whole steps. */
  #minutesOf({ steps, minutes }: Passage): number {
    return this.#city.scenario.stages ? minutes : steps * this.#city.stepMinutes;
  }

  /** It keeps its traffic too, so that a setting which brings stages changes nothing but what it names. */
  #inTraffic({ id }: WaitingRequest, draw: number, { minutes, steps }: RealTime): number {
    const { scenario, settings, stepMinutes } = this.#city;
    if (!scenario.stages) return steps * stepMinutes;
    const noise = settings.travelTimeNoise;
    return noise === 0 ? minutes : minutes * Math.max(LEAST_TRAFFIC_FACTOR, 1 + noise * normal(this.#random, id, draw));
  }
}

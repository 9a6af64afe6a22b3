import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { z } from 'zod';
import { requestsAt } from '../../services/demand/requests.ts';
import { driverModelNamed } from '../../services/drivers/catalogue.ts';
import type { Deciders } from '../../services/world/deciders.ts';
import { sum } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import { type Booking, bookingsOf, type Itinerary } from '../../shared/domain/itinerary.ts';
import { fixedPrices } from '../../shared/domain/passengers.ts';
import { waitMinutesOf, wantedMinuteOf } from '../../shared/domain/waits.ts';
import { acceptDecision, repositionDecision } from '../../shared/protocol/decisions.ts';
import { type Endpoint, TURNS } from '../../shared/protocol/endpoints.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { type DriverModel, repositionOf } from '../../shared/protocol/models.ts';
import { unknownKeyWarnings } from '../../shared/protocol/unknown-keys.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';

import { FIXED_PRICES, type Settings } from '../../shared/scenario/settings.ts';
import { validate } from '../../shared/validate.ts';
import { Simulation } from '../simulation.ts';
import type { ServedTrip } from './served-trips.ts';

export interface TwinTrip extends ServedTrip {
  readonly waitMinutes: number;
  /** The parts of the wait that a ride's stages do not decide: for a free vehicle, and its plain empty drive. */
  readonly heldMinutes: number;
  readonly driveMinutes: number;
  readonly isBooked: boolean;
}

export interface AllHumanRun {
  readonly measures: Measures;
  readonly stateHash: string;
  /** Warm-up included. */
  readonly trips: readonly TwinTrip[];
  /** The vehicles on shift in each step. */
  readonly onShift: readonly number[];
  /** Of unknown keys in the drivers' decisions. */
  readonly warnings: readonly string[];
}

const NO_FORECAST = { stepsAhead: [], origin: [], destination: [], count: [], fare: [], pay: [] };

/** Plays the world's own steps with no AVs. It needs no controller, forecast, bus or file, and is the quicker for it. */
export async function runAllHuman(
  scenario: Scenario,
  settings: Settings,
  { drivers, onStep }: { drivers?: DriverModel; onStep?: (done: number, steps: number) => void } = {},
): Promise<AllHumanRun> {
  const trips: TwinTrip[] = [];
  const onShift: number[] = [];
  const run: Simulation = new Simulation(scenario, settings, (event, state, { started }) => {
    for (const itinerary of started) {
      for (const booking of bookingsOf(itinerary)) trips.push(tripOf(itinerary, booking, run.city));
    }
    if (event.type === 'StepEnded') onShift.push(sum(state.vehicles.onShift));
  });
  const deciders = decidersFor(drivers ?? (await driverModelNamed(settings.drivers)), run.city);
  for (; !run.isOver; await yieldToOthers()) {
    await run.play(deciders);
    onStep?.(run.state.step, settings.steps);
  }
  const { stateHash, mistakes } = run.state;
  return { measures: run.measures(), stateHash, trips, onShift, warnings: mistakes.warnings };
}

function decidersFor(model: DriverModel, city: City): Deciders {
  const { name: by } = model;
  const signed = <S extends z.ZodObject>(
    turn: Endpoint,
    schema: S,
    decision: object,
  ): z.output<S> & { by: string; warnings: string[] } => ({
    ...validate(schema, decision, `The decision of "${by}"`),
    by,
    warnings: unknownKeyWarnings(turn, { ...decision, by }),
  });
  return {
    async reposition(observation) {
      const decision = await repositionOf(model)(observation, city);
      return signed(TURNS.reposition, repositionDecision, { ...decision, hvMoves: undefined });
    },
    demand: async ({ step }) => ({ by: 'recorded', requests: requestsAt(city, step) ?? [], forecast: NO_FORECAST }),
    price: async () => ({ by: FIXED_PRICES, ...fixedPrices(city) }),
    control: async () => ({ by: 'nobody', assignments: [], moves: [] }),
    accept: async (observation) => signed(TURNS.accept, acceptDecision, await model.accept(observation, city)),
  };
}

function tripOf({ vehicle, from, startStep }: Itinerary, booking: Booking, city: City): TwinTrip {
  const { stepMinutes } = city;
  const { request, pickup, dropoff } = booking;
  const { origin, destination, originPoint, destinationPoint } = request;
  const requestMinute = wantedMinuteOf(request, stepMinutes);
  const plain = city.space.estimate(city.roads(startStep), from, pickup.place);
  // On zones alone, the nearest of several vehicles drives only a part of the zone's distance.
  const driveMinutes = from.point ? plain.minutes : plain.minutes * (pickup.km / plain.km || 0);
  const { accepted = 0, departed = 0 } = pickup.times ?? {};
  return {
    vehicle,
    origin,
    destination,
    originPoint,
    destinationPoint,
    requestMinute,
    pickupMinute: pickup.times?.done ?? pickup.dueStep * stepMinutes,
    dropoffMinute: dropoff.times?.done ?? dropoff.dueStep * stepMinutes,
    waitMinutes: waitMinutesOf(booking, stepMinutes),
    rideKm: dropoff.km,
    heldMinutes: Math.max(0, startStep * stepMinutes - requestMinute) + departed - accepted,
    driveMinutes,
    isBooked: request.bookedAhead === true,
  };
}

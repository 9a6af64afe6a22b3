import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { z } from 'zod';
import { requestsAt } from '../../services/demand/requests.ts';
import { driverModelNamed } from '../../services/drivers/catalogue.ts';
import { Ledger } from '../../services/projector/ledger.ts';
import { newRunId, openingEvents } from '../../services/world/start.ts';
import { type Deciders, playStep } from '../../services/world/step.ts';
import { sum } from '../../shared/collections.ts';
import { City } from '../../shared/domain/city.ts';
import type { EventOf, Ride, WorldEvent } from '../../shared/domain/events.ts';
import { evolve } from '../../shared/domain/evolve.ts';
import { fixedPrices } from '../../shared/domain/passengers.ts';
import { initialState, type WorldState, waitingRequest } from '../../shared/domain/state.ts';
import { acceptDecision, repositionDecision } from '../../shared/protocol/decisions.ts';
import { type Endpoint, TURNS } from '../../shared/protocol/endpoints.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { type DriverModel, repositionOf } from '../../shared/protocol/models.ts';
import { unknownKeyWarnings } from '../../shared/protocol/unknown-keys.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { FIXED_PRICES } from '../../shared/scenario/settings.ts';
import { validate } from '../../shared/validate.ts';
import type { ServedTrip } from './served-trips.ts';

export interface AllHumanRun {
  readonly measures: Measures;
  readonly stateHash: string;
  /** Warm-up included. */
  readonly trips: readonly ServedTrip[];
  /** The vehicles on shift in each step. */
  readonly onShift: readonly number[];
  /** Of unknown keys in the drivers' decisions. */
  readonly warnings: readonly string[];
}

const NO_INPUT = { inputs: [], rejected: [], duplicates: [] };
const NO_FORECAST = { stepsAhead: [], origin: [], destination: [], count: [], fare: [], pay: [] };

/** Plays the world's own steps with no AVs. It needs no controller, forecast, bus or file, and is the quicker for it. */
export async function runAllHuman(
  scenario: Scenario,
  settings: Settings,
  { drivers, onStep }: { drivers?: DriverModel; onStep?: (done: number, steps: number) => void } = {},
): Promise<AllHumanRun> {
  const city = new City(scenario, settings);
  const ask = decidersFor(drivers ?? (await driverModelNamed(settings.drivers)), city);
  const [started, ...opening] = openingEvents(newRunId(), scenario, settings, new Date());
  const state = initialState(started as EventOf<'RunStarted'>);
  const ledger = new Ledger();
  const trips: ServedTrip[] = [];
  const onShift: number[] = [];
  const watch = (event: WorldEvent): void => {
    ledger.apply(event, state);
    if (event.type === 'DriversAccepted') for (const ride of event.rides) trips.push(tripOf(ride, state));
    else if (event.type === 'StepEnded') onShift.push(sum(state.vehicles.onShift));
  };
  for (const event of opening) {
    watch(event);
    evolve(state, event);
  }
  for (; state.step < settings.steps; await yieldToOthers()) {
    await playStep(state, city, ask, NO_INPUT, watch);
    onStep?.(state.step, settings.steps);
  }
  return {
    measures: ledger.measures(state),
    stateHash: state.stateHash,
    trips,
    onShift,
    warnings: state.mistakes.warnings,
  };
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

function tripOf({ vehicle, request, pickupSteps, rideSteps, rideKm }: Ride, state: WorldState): ServedTrip {
  const { origin, destination, originPoint, destinationPoint, requestedStep } = waitingRequest(state, request);
  const { stepMinutes } = state.scenario.clock;
  const [requestMinute, pickupMinute] = [requestedStep * stepMinutes, (state.step + pickupSteps) * stepMinutes];
  return {
    vehicle,
    origin,
    destination,
    originPoint,
    destinationPoint,
    requestMinute,
    pickupMinute,
    dropoffMinute: pickupMinute + rideSteps * stepMinutes,
    waitMinutes: pickupMinute - requestMinute,
    rideKm,
  };
}

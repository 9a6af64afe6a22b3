import { zeros } from '../shared/collections.ts';
import type { Changes } from '../shared/domain/changes-of.ts';
import type { WorldEvent } from '../shared/domain/events.ts';
import { bookingsOf } from '../shared/domain/itinerary.ts';
import type { WorldState } from '../shared/domain/state.ts';

/**
 * Folds events into each zone's vehicles needed (its requests) less vehicles supplied (the rides that end there). Both
 * are flows. The stock of idle vehicles is no measure of supply, as it dwarfs one step's requests in almost any zone.
 */
export class Imbalance {
  readonly #totals: number[];
  #hours = 0;

  constructor(zones: number) {
    this.#totals = zeros(zones);
  }

  /** Takes an event with the state before it. */
  apply(event: WorldEvent, state: WorldState, { started }: Changes): void {
    if (state.step < state.settings.warmupSteps) return;
    for (const { request } of started.flatMap(bookingsOf)) this.#totals[request.destination]--;
    if (event.type === 'RequestsReceived') for (const { origin } of event.requests) this.#totals[origin]++;
    else if (event.type === 'StepEnded') this.#hours += state.scenario.clock.stepMinutes / 60;
  }

  perHour(): number[] {
    return this.#totals.map((total) => total / this.#hours);
  }
}

import type { Booking } from '../../shared/domain/itinerary.ts';
import { IDLE, type WorldState } from '../../shared/domain/state.ts';

/** How many of each fleet's vehicles are at work, and how many carry a passenger. Pairs are indexed by fleet. */
export class FleetTime {
  /** In the step last ended. */
  atWork = [0, 0];
  readonly occupied = [0, 0];
  /** Added up over the measured steps. */
  readonly stepsAtWork = [0, 0];
  readonly stepsOccupied = [0, 0];
  /** How the number of occupied vehicles will change in coming steps. */
  readonly #boarding = [new Map<number, number>(), new Map<number, number>()];

  addRide(fleet: number, { pickup, dropoff }: Booking): void {
    increase(this.#boarding[fleet], pickup.dueStep, 1);
    increase(this.#boarding[fleet], dropoff.dueStep, -1);
  }

  endStep(state: WorldState, isMeasured: boolean): void {
    this.atWork = countAtWork(state);
    this.#boarding.forEach((changes, fleet) => {
      this.occupied[fleet] += changes.get(state.step) ?? 0;
      changes.delete(state.step);
      if (!isMeasured) return;
      this.stepsAtWork[fleet] += this.atWork[fleet];
      this.stepsOccupied[fleet] += this.occupied[fleet];
    });
  }
}

/** A vehicle that a swap has given to the other fleet counts for the old one until its drive ends, as the drive does. */
function countAtWork({ vehicles: { fleet, status, onShift }, itineraries }: WorldState): number[] {
  const counts = [0, 0];
  for (let vehicle = 0; vehicle < fleet.length; vehicle++) {
    if (onShift[vehicle] || status[vehicle] !== IDLE) counts[itineraries.get(vehicle)?.fleet ?? fleet[vehicle]]++;
  }
  return counts;
}

function increase(counts: Map<number, number>, key: number, change: number): void {
  counts.set(key, (counts.get(key) ?? 0) + change);
}

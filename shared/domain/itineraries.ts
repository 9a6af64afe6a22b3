import { type Itinerary, isCruise, lastStopOf } from './itinerary.ts';

/** The itineraries of the vehicles that are under way. The world copies them in every step, so they are kept in a list. */
export class Itineraries {
  #byVehicle: (Itinerary | undefined)[] = [];
  /** The vehicles that cruise or go to charge, in the order in which they set off. The state's hash depends on it. */
  #ordered = new Set<number>();

  get(vehicle: number): Itinerary | undefined {
    return this.#byVehicle[vehicle];
  }

  has(vehicle: number): boolean {
    return this.#byVehicle[vehicle] !== undefined;
  }

  set(itinerary: Itinerary): void {
    const { vehicle } = itinerary;
    while (this.#byVehicle.length < vehicle) this.#byVehicle.push(undefined);
    this.#byVehicle[vehicle] = itinerary;
    if (isCruise(itinerary) || lastStopOf(itinerary).task.kind === 'charge') this.#ordered.add(vehicle);
  }

  delete(vehicle: number): void {
    if (!this.has(vehicle)) return;
    this.#byVehicle[vehicle] = undefined;
    this.#ordered.delete(vehicle);
  }

  cruises(): Itinerary[] {
    return this.#inOrder().filter(isCruise);
  }

  /** Those that end at a depot, until their AVs leave it. */
  visits(): Itinerary[] {
    return this.#inOrder().filter((itinerary) => lastStopOf(itinerary).task.kind === 'charge');
  }

  copy(): Itineraries {
    const copy = new Itineraries();
    copy.#byVehicle = this.#byVehicle.slice();
    copy.#ordered = new Set(this.#ordered);
    return copy;
  }

  #inOrder(): Itinerary[] {
    return [...this.#ordered].map((vehicle) => this.#byVehicle[vehicle] as Itinerary);
  }
}

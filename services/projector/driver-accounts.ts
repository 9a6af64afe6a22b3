import { HV } from '../../shared/domain/state.ts';

/** What each driver has earned, and for how long they have worked. Indexed by vehicle. */
export class DriverAccounts {
  readonly #earnings: Float64Array;
  readonly #steps: Int32Array;

  constructor(vehicles: number) {
    this.#earnings = new Float64Array(vehicles);
    this.#steps = new Int32Array(vehicles);
  }

  earn(vehicle: number, amount: number): void {
    this.#earnings[vehicle] += amount;
  }

  /** Books working time for every driver, and returns how many there are. */
  work(fleet: Uint8Array, steps: number): number {
    const worked = this.#steps;
    let drivers = 0;
    for (let vehicle = 0; vehicle < fleet.length; vehicle++) {
      if (fleet[vehicle] !== HV) continue;
      worked[vehicle] += steps;
      drivers++;
    }
    return drivers;
  }

  /** The drivers' earnings per hour in rising order, their standard deviation, and all hours worked. */
  hourly(stepHours: number): { earnings: Float64Array; deviation: number; hours: number } {
    const worked = this.#steps;
    const rates = new Float64Array(worked.length);
    let drivers = 0;
    let steps = 0;
    for (let vehicle = 0; vehicle < worked.length; vehicle++) {
      if (worked[vehicle] > 0) rates[drivers++] = this.#earnings[vehicle] / (worked[vehicle] * stepHours);
      steps += worked[vehicle];
    }
    const earnings = rates.subarray(0, drivers).sort();
    return { earnings, deviation: deviationOf(earnings), hours: steps * stepHours };
  }
}

function deviationOf(values: Float64Array): number {
  if (values.length === 0) return 0;
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  const mean = total / values.length;
  let squares = 0;
  for (let index = 0; index < values.length; index++) squares += (values[index] - mean) ** 2;
  return Math.sqrt(squares / values.length);
}

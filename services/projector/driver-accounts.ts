import { zeros } from '../../shared/collections.ts';
import { HV, IDLE, type Vehicles } from '../../shared/domain/state.ts';

/** What each driver has earned, and for how long they have worked. Indexed by vehicle. */
export class DriverAccounts {
  #earnings = new Float64Array(0);
  #steps = new Int32Array(0);

  earn(vehicle: number, amount: number): void {
    this.#earnings[vehicle] += amount;
  }

  /** Opens accounts for vehicles that have joined. */
  add(vehicles: number): void {
    this.#earnings = Float64Array.from([...this.#earnings, ...zeros(vehicles)]);
    this.#steps = Int32Array.from([...this.#steps, ...zeros(vehicles)]);
  }

  /** Books working time for every driver at work. Returns how many vehicles are at work, by fleet. */
  work({ fleet, status, onShift }: Vehicles, steps: number): number[] {
    const worked = this.#steps;
    const working = [0, 0];
    for (let vehicle = 0; vehicle < fleet.length; vehicle++) {
      if (!onShift[vehicle] && status[vehicle] === IDLE) continue;
      if (fleet[vehicle] === HV) worked[vehicle] += steps;
      working[fleet[vehicle]]++;
    }
    return working;
  }

  /** Books the same for contractors, with their pay for each step. Returns how many are at work. */
  payContractors({ status, onShift }: Vehicles, contractors: readonly number[], steps: number, pay: number): number {
    let working = 0;
    for (const vehicle of contractors) {
      if (!onShift[vehicle] && status[vehicle] === IDLE) continue;
      this.#steps[vehicle] += steps;
      this.#earnings[vehicle] += steps * pay;
      working++;
    }
    return working;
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

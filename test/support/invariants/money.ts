import { expect } from 'vitest';
import { eventsOf, type KeptRun, query } from '../run-file.ts';
import { ownersOf } from './owners.ts';
import { followVehicles } from './vehicles.ts';

const SUMS = `
  WITH asked AS (SELECT * FROM trips WHERE requested_step >= @warmupSteps),
    drives AS (
      SELECT fleet, fare, pay, pickup_km + ride_km AS km, bonus FROM asked WHERE outcome = 'served'
      UNION ALL SELECT fleet, 0, 0, km, bonus FROM moves WHERE step >= @warmupSteps)
  SELECT total(fare) AS fares, (SELECT total(wait_minutes) FROM asked) AS waitMinutes,
    total(pay * (fleet = 'hv')) AS pay, total(bonus * (fleet = 'hv')) AS bonuses,
    total(km * (fleet = 'av')) AS avKm, total(km * (fleet = 'hv')) AS hvKm
  FROM drives`;

/**
 * Every fare that a passenger was quoted ends with the operator, with a driver or as a cost, and what the operator
 * pays is what the drivers get. The settings must not change during the run.
 */
export function expectMoneyConserved(result: KeptRun): void {
  const { file, settings } = result;
  const quoted = eventsOf(file, 'RequestsReceived').flatMap(({ requests }) => requests);
  const booked = query(file, 'SELECT request AS id, fare, pay FROM trips');
  const byId = (rows) => new Map(rows.map(({ id, fare, pay }) => [id, { fare, pay }]));
  expect(byId(booked), 'fares as quoted').toEqual(byId(quoted));

  const [{ fares, pay, bonuses, avKm, hvKm, waitMinutes }] = query(file, SUMS, settings);
  const hours = hoursOf(result);
  const contractorPay = hours.contractorsAtWork * (settings.contractorPayPerHour ?? 60 * settings.driverRatePerMinute);
  const toDrivers = pay + bonuses + contractorPay;
  const keepingPerHour = settings.avCostPerDay / 24 + settings.avPrice / (settings.avLifeYears * 365.25 * 24);
  const avCosts =
    avKm * (settings.costPerKm + settings.avCostPerKm) +
    hours.ownAvsAtWork * settings.avCostPerHour +
    hours.ownAvsKept * keepingPerHour;
  const driverEarnings = toDrivers - hvKm * settings.costPerKm;
  const recomputed = {
    fares,
    bonuses,
    operatorProfit: fares - toDrivers - avCosts,
    driverEarnings,
    avHours: hours.ownAvsAtWork + hours.contractorsAtWork,
    hvHours: hours.driversAtWork,
    driverEarningsPerHour: driverEarnings / (hours.driversAtWork + hours.contractorsAtWork || 1),
    systemEarnings: fares - (avKm + hvKm) * settings.costPerKm - waitMinutes * settings.waitCostPerMinute,
  };
  for (const [name, value] of Object.entries(recomputed)) expect(result[name], name).toBeCloseTo(value, 7);
}

/** After the warm-up. A vehicle is at work while it is on shift, and until it has finished its last job. */
function hoursOf(result: KeptRun) {
  const { file, settings } = result;
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  const stepHours = scenario.clock.stepMinutes / 60;
  const { ownAvs, contractors } = ownersOf(file, settings);
  const hours = { ownAvsKept: 0, ownAvsAtWork: 0, contractorsAtWork: 0, driversAtWork: 0 };
  for (const { step, vehicles } of followVehicles(result)) {
    if (step < settings.warmupSteps) continue;
    hours.ownAvsKept += ownAvs.length * stepHours;
    for (const [id, { onShift, freeAt }] of vehicles.entries()) {
      if (!onShift && freeAt <= step) continue;
      if (ownAvs.includes(id)) hours.ownAvsAtWork += stepHours;
      else if (contractors.includes(id)) hours.contractorsAtWork += stepHours;
      else hours.driversAtWork += stepHours;
    }
  }
  return hours;
}

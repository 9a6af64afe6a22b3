import { expect } from 'vitest';
import { City } from '../../../shared/domain/city.ts';
import { driverRates } from '../../../shared/domain/zone-values.ts';
import { eventsOf, type KeptRun, query } from '../run-file.ts';

/** The gain of each trip that a driver took, by the model's formula and the travel times that the driver expected. */
export function expectNoNegativeGain({ file, settings }: KeptRun): void {
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  const city = new City(scenario, settings);
  const number = (id: string): number => scenario.zones.findIndex((zone) => zone.id === id);
  const trips = new Map(query(file, "SELECT * FROM trips WHERE fleet = 'hv'").map((trip) => [trip.request, trip]));
  for (const { step, rides } of eventsOf(file, 'DriversAccepted')) {
    const { zoneValue } = driverRates(city, step, settings.driverRatePerMinute);
    for (const { request, expectedSteps } of rides) {
      const trip = trips.get(request);
      const gain =
        trip.pay -
        settings.driverRatePerMinute * expectedSteps * scenario.clock.stepMinutes -
        settings.costPerKm * (trip.pickup_km + trip.ride_km) +
        zoneValue[number(trip.destination)] -
        zoneValue[number(trip.vehicle_zone)];
      expect(gain, `the gain of request ${request}`).toBeGreaterThan(-1e-9);
    }
  }
}

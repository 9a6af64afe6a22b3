import { assignByValue } from '../../shared/domain/assign.ts';
import { marginOf, type Trip } from '../../shared/domain/economics.ts';
import { stepsUntilRide } from '../../shared/domain/idle-vehicles.ts';
import type { DriverModel } from '../../shared/protocol/models.ts';
import { shuffled } from '../../shared/random.ts';

/** Drivers who take whatever they are given, even at a loss, and wait where their last trip ended. */
export const compliant = {
  name: 'compliant',

  reposition: () => ({ moves: [], hvMoves: [] }),

  accept({ step, idleHvs, requests, positions, offers }, city) {
    const roads = city.roads(step);
    const { costPerKm, waitCostPerMinute } = city.settings;
    const { pickupValue, requestValue } = marginOf(roads, {
      costPerKm,
      waitCostPerStep: waitCostPerMinute * city.stepMinutes,
    });
    // Serving one more can cost at most a changed pickup in every zone and the worst trip. With a larger bonus for
    // each, the matching serves as many as it can, and margin only chooses among those that do.
    const { maxPickupMinutes, nextRideMinutes, maxPickupKm: km } = city.settings;
    const [mostSteps, busySteps] = [maxPickupMinutes, nextRideMinutes].map((minutes) => minutes / city.stepMinutes);
    const drives = positions ? [{ from: 0, to: 0, steps: mostSteps, km }] : roads.pickups;
    const pickups = drives.map((drive) => ({ ...drive, steps: stepsUntilRide(roads, { busySteps }, drive.steps) }));
    const dearestPickup = pickups.reduce((most, pickup) => Math.max(most, -pickupValue(pickup)), 0);
    const worstTrip = requests.reduce((most, request) => Math.max(most, -requestValue(request)), 0);
    const bonus = 1 + worstTrip + city.zones * dearestPickup;
    const random = city.random(step, 'turn');
    const queues = idleHvs.map((ids, zone) => shuffled(ids, random, zone));
    const value = { pickupValue, requestValue: (trip: Trip): number => bonus + requestValue(trip) };
    return { assignments: assignByValue({ idle: queues, requests, positions, offers }, roads, value) };
  },
} satisfies DriverModel;

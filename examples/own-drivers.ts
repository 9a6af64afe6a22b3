// A driver model as a local module. Try it with: mixfleet run small --drivers ./examples/own-drivers.ts
import type { DriverModel } from 'mixfleet';

/** Drivers who take the best-paid trips in their own zone, and now and then try a busier zone nearby. */
export default {
  name: 'stay-local',

  reposition({ step, idleHvs }, city) {
    const { pickups } = city.roads(step);
    const demand = city.meanDemand(step).originPerHour;
    const random = city.random(step, 'restless');
    const moves = idleHvs.flatMap((vehicles, zone) => {
      const nearby = pickups.filter(({ from }) => from === zone).map(({ to }) => to);
      const to = nearby.reduce((best, other) => (demand[other] > demand[best] ? other : best), zone);
      return to === zone ? [] : vehicles.filter((vehicle) => random(vehicle) < 0.1).map((vehicle) => ({ vehicle, to }));
    });
    return { moves };
  },

  accept({ step, idleHvs, positions, requests, offers = [] }, city) {
    const { travelSteps } = city.roads(step);
    // These drivers finish a ride before they take the next.
    const busy = new Set(positions?.vehicle.filter((_, row) => positions.busySteps?.[row]));
    const ratePerStep = city.settings.driverRatePerMinute * city.stepMinutes;
    const good = requests.filter(
      ({ origin, destination, pay }) => pay >= ratePerStep * travelSteps[origin][destination],
    );
    // They take any good trip that the controller offers them, wherever it starts.
    const assignments = offers.filter(
      ({ vehicle, request }) => !busy.has(vehicle) && good.some(({ id }) => id === request),
    );
    for (const { vehicle } of assignments) busy.add(vehicle);
    const free = idleHvs.map((vehicles) => vehicles.filter((vehicle) => !busy.has(vehicle)));
    const left = good.filter(({ id }) => !assignments.some(({ request }) => request === id));
    for (const { id, origin } of left.toSorted((a, b) => b.pay - a.pay)) {
      const vehicle = free[origin].pop();
      if (vehicle !== undefined) assignments.push({ vehicle, request: id });
    }
    return { assignments };
  },
} satisfies DriverModel;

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

  accept({ step, idleHvs, positions, requests }, city) {
    const { travelSteps } = city.roads(step);
    // These drivers finish a ride before they take the next.
    const busy = new Set(positions?.vehicle.filter((_, row) => positions.busySteps?.[row]));
    const free = idleHvs.map((vehicles) => vehicles.filter((vehicle) => !busy.has(vehicle)));
    const assignments = [];
    for (const { id, origin, destination, pay } of requests.toSorted((a, b) => b.pay - a.pay)) {
      const minutes = travelSteps[origin][destination] * city.stepMinutes;
      const vehicle = pay >= city.settings.driverRatePerMinute * minutes ? free[origin].pop() : undefined;
      if (vehicle !== undefined) assignments.push({ vehicle, request: id });
    }
    return { assignments };
  },
} satisfies DriverModel;

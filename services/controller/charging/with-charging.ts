import { rangeOf } from '../../../shared/domain/range.ts';
import type { Controller } from '../../../shared/protocol/models.ts';
import { planCharging } from './plan.ts';
import { withinRange } from './within-range.ts';

/** Makes a controller that knows nothing of batteries fit for electric AVs. Without them it changes nothing. */
export function withCharging(controller: Controller): Controller {
  return {
    ...controller,
    async decide(observation, city) {
      if (!observation.batteries) return controller.decide(observation, city);
      const batteries = new Map(observation.batteries.map((battery) => [battery.vehicle, battery]));
      const kwhOf = (vehicle: number): number => batteries.get(vehicle)?.kwh ?? rangeOf(city).capacityKwh;
      // A zone's first vehicles get its orders, so the emptiest are the ones left over to charge.
      const idleAvs = observation.idleAvs.map((ids) => [...ids].sort((a, b) => kwhOf(b) - kwhOf(a)));
      const wanted = await controller.decide({ ...observation, idleAvs }, city);
      const { assignments, moves, tooLow } = withinRange(wanted, batteries, observation, city);
      const { charges, stopCharging } = planCharging(
        observation,
        city,
        [...assignments, ...(wanted.nextRides ?? [])],
        tooLow,
      );
      const charging = new Set(charges.map(({ vehicle }) => vehicle));
      const others = moves.filter(({ vehicle }) => !charging.has(vehicle));
      return { ...wanted, assignments, moves: others, charges, stopCharging };
    },
  };
}

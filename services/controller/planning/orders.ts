import { times } from '../../../shared/collections.ts';
import { assignNearby } from '../../../shared/domain/assign.ts';
import type { City } from '../../../shared/domain/city.ts';
import { habitualMoves } from '../../../shared/domain/habits.ts';
import { type PlacedVehicle, placedVehicles, straightLineTimes } from '../../../shared/domain/idle-vehicles.ts';
import type { Roads } from '../../../shared/domain/roads.ts';
import type { ControlDecision, ControlObservation, MoveOrder } from '../../../shared/protocol/decisions.ts';
import type { Point } from '../../../shared/scenario/point.ts';
import type { Situation } from './from-observation.ts';
import type { FirstStep } from './rounding.ts';

/** More than any pickup's steps, so that as many as possible of the plan's requests are served. */
const WORTH_OF_A_REQUEST = 1e4;

/** Names the vehicles and requests behind whole flows. With coordinates, the flows go to the nearest vehicles. */
export function ordersFor(
  first: FirstStep,
  { waiting }: Situation,
  { step, idleAvs, positions }: ControlObservation,
  city: City,
): ControlDecision {
  const served = waiting.map(() => 0);
  const routes = first.routes.flatMap(({ from, cell, flow }) =>
    times(flow, () => ({ from, request: waiting[cell][served[cell]++] })),
  );
  if (!positions) {
    const sent = idleAvs.map(() => 0);
    const nextAv = (zone: number): number => idleAvs[zone][sent[zone]++];
    return {
      assignments: routes.map(({ from, request }) => ({ vehicle: nextAv(from), request: request.id })),
      moves: first.moves.flatMap(({ from, to, flow }) => times(flow, () => ({ vehicle: nextAv(from), to }))),
    };
  }
  const roads = city.avRoads(step);
  const vehicles = placedVehicles(idleAvs, positions);
  const requests = routes.map(({ request }) => request);
  const assignments = assignNearby(vehicles, requests, roads, {
    pickupValue: ({ steps }) => -steps,
    requestValue: () => WORTH_OF_A_REQUEST,
  });
  const assigned = new Set(assignments.map(({ vehicle }) => vehicle));
  const free = new Set(vehicles.filter(({ vehicle }) => !assigned.has(vehicle)));
  const moves = nearestMoves(first, free, roads, city);
  // A plan on zones cannot see that a spare AV shortens waits by standing near demand, so that is left to habit.
  const spare = [...free].filter(({ heading }) => heading < 0);
  return {
    assignments,
    moves: [...moves, ...(habitualMoves(spare, city, step) ?? []).filter(({ to }) => city.avsServe(to))],
  };
}

/** A vehicle that is already on its way makes up a flow with no new order. The nearest of the others fill it. */
function nearestMoves({ moves }: FirstStep, free: Set<PlacedVehicle>, roads: Roads, city: City): MoveOrder[] {
  const drive = straightLineTimes(roads).drive as Roads['drive'] & {};
  const claim = (wanted: PlacedVehicle[], count: number): PlacedVehicle[] =>
    wanted.slice(0, count).filter((vehicle) => free.delete(vehicle));
  const byZone = times(city.zones, (): PlacedVehicle[] => []);
  for (const vehicle of free) byZone[vehicle.zone].push(vehicle);
  const freeIn = (zone: number): PlacedVehicle[] => byZone[zone].filter((vehicle) => free.has(vehicle));
  const lacking = moves.map(({ from, to, flow }) => {
    const onTheirWay = freeIn(from).filter(({ heading }) => heading === to);
    return flow - claim(onTheirWay, flow).length;
  });
  return moves.flatMap(({ from, to }, index) => {
    if (lacking[index] === 0) return [];
    const { longitude, latitude } = city.scenario.zones[to];
    const stepsTo = ({ point }: PlacedVehicle): number => drive(point, [longitude, latitude] as Point).steps;
    const nearestFirst = freeIn(from).sort((a, b) => stepsTo(a) - stepsTo(b));
    return claim(nearestFirst, lacking[index]).map(({ vehicle }) => ({ vehicle, to }));
  });
}

// What each way of serving a request is worth to the operator.

import { longestAvPickupMinutes } from '../../../shared/domain/av-fleet.ts';
import type { City } from '../../../shared/domain/city.ts';
import { roadsOf } from '../../../shared/domain/fleet-roads.ts';
import { straightLineTimes } from '../../../shared/domain/idle-vehicles.ts';
import { rangeOf } from '../../../shared/domain/range.ts';
import { ridesOf } from '../../../shared/domain/roads.ts';
import { destinationOf } from '../../../shared/domain/space.ts';
import { AV, HV } from '../../../shared/domain/state.ts';
import { strategicGain } from '../../../shared/domain/strategic.ts';
import { stepAt, stepsWaited } from '../../../shared/domain/waits.ts';
import type { ControlObservation, OpenRequest } from '../../../shared/protocol/decisions.ts';
import type { Approach } from './supply.ts';
import type { Trust } from './trust.ts';
import type { Worth } from './worth.ts';

/** Waiting for a vehicle to finish its ride counts this much more than other waiting, as a nearer one may yet come free. */
const BUSY_WAIT_PREMIUM = 0.25;

export interface Option extends Approach {
  /** Against leaving the request unserved. */
  readonly value: number;
  /** From now until the ride starts. */
  readonly etaSteps: number;
  /** Whether the vehicle can be given the request in this step. Otherwise the request is held for it. */
  readonly isNow: boolean;
}

/** Nothing for a vehicle that cannot or would not take the request. */
export type Appraiser = (request: OpenRequest) => (approach: Approach) => Option | undefined;

export function appraiserOf(observation: ControlObservation, city: City, worth: Worth, trust: Trust): Appraiser {
  const { step } = observation;
  const { settings, stepMinutes } = city;
  const { costPerKm, patienceMinutes, stayProbability } = settings;
  const forProfit = settings.objective === 'operator-profit';
  // Even where waiting is given no cost, the nearer of two vehicles should come.
  const waitCost = Math.max(1e-3, settings.waitCostPerMinute) * stepMinutes;
  const gain = strategicGain(city, step, settings.assumedDriverRatePerMinute ?? settings.driverRatePerMinute);
  const roads = [roadsOf(city, step, HV), roadsOf(city, step, AV)];
  const charges = new Map(observation.batteries?.map(({ vehicle, kwh }) => [vehicle, kwh]));
  const queueSteps = observation.positions ? settings.nextRideMinutes / stepMinutes : 0;
  // For a vehicle that is still busy, the rest of its ride counts towards the longest pickup.
  const longestPickup = [settings.maxPickupMinutes, longestAvPickupMinutes(settings)];

  return (request) => {
    const { origin, destination, fare, pay } = request;
    const waited = stepsWaited(request, step, stepMinutes);
    const patientSteps = Math.max(0, stepAt(patienceMinutes, stepMinutes) - waited);
    const stepsLeft = stayProbability === 1 ? Number.POSITIVE_INFINITY : patientSteps;
    const wantedIn = Math.max(0, request.requestedStep + (request.wantedInMinutes ?? 0) / stepMinutes - step);
    const rides = ridesOf(roads[HV]);
    const usual =
      request.originPoint && request.destinationPoint && request.rideSteps === undefined
        ? straightLineTimes(roads[HV]).drive?.(request.originPoint, request.destinationPoint)
        : undefined;
    const rideKm = request.rideKm ?? usual?.km ?? rides.distanceKm[origin][destination];
    const rideSteps = request.rideSteps ?? usual?.steps ?? rides.travelSteps[origin][destination];
    const driverValue = gain.requestValue(request);
    const suitsAvs = !request.refusesAvs && city.avsServe(origin) && city.avsServe(destination);
    // A passenger who is not served waits out their patience. Nor is a trip turned away for the stages that every pickup has.
    const spared =
      patientSteps + (forProfit ? settings.maxPickupMinutes / stepMinutes : (roads[AV].stepsToBoard?.(0) ?? 0));

    return ({ source, driveSteps, steps, km }) => {
      const { fleet, zone, point, inSteps, isIdle } = source;
      const isAv = fleet === AV;
      // A driver can be offered a ride only shortly before coming free, so until then the request is held.
      const holdSteps = isIdle || isAv ? 0 : Math.max(0, Math.ceil(inSteps - queueSteps));
      const freeSteps = isIdle || isAv || queueSteps >= 1 ? inSteps : Math.ceil(inSteps);
      if (holdSteps > stepsLeft || (isAv && !suitsAvs) || (!isAv && trust.declined.has(request.id))) return undefined;
      if (!isIdle && (inSteps + driveSteps) * stepMinutes > longestPickup[fleet]) return undefined;
      if (isAv) {
        const kwh = charges.get(source.vehicles[0]);
        if (kwh !== undefined && !rangeOf(city).allows(kwh, km + rideKm, destinationOf(request), step))
          return undefined;
      } else {
        const pickup = { from: zone, to: origin, steps: steps + Math.min(inSteps, queueSteps), km };
        if (driverValue + gain.pickupValue(pickup) < ((point && gain.leastValue?.({ zone, point })) ?? 0))
          return undefined;
      }
      const start = request.bookedAhead ? Math.max(wantedIn, freeSteps + steps) : Math.max(wantedIn, freeSteps) + steps;
      const etaSteps = start + (isAv ? 0 : trust.delaySteps);
      const end = start + rideSteps * (isAv ? settings.avTravelTimeFactor : 1);
      const earned = forProfit && !isAv ? fare - pay : fare - costPerKm * (km + rideKm);
      const change = worth(fleet, destination, end) - worth(fleet, zone, inSteps + 1);
      const waitSteps = etaSteps - wantedIn + BUSY_WAIT_PREMIUM * inSteps;
      const value = earned + change + waitCost * (spared - waitSteps);
      // An AV could be given its next ride at any time, but a request that is held may yet find a better vehicle.
      const isNow = isAv ? isIdle || inSteps < 1 || stepsLeft === 0 : holdSteps === 0;
      return {
        source,
        driveSteps,
        steps,
        km,
        value: isAv || stepsLeft > 0 ? value : trust.acceptance * value,
        etaSteps,
        isNow,
      };
    };
  };
}

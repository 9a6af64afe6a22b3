import * as z from 'zod';

const measure = (meaning: string): z.ZodNumber => z.number().describe(meaning);

/** What a run achieved after its warm-up. A ratio of nothing, such as the mean wait of nobody, is 0. */
export const measuresSchema = z.object({
  requests: measure('Requests made.'),
  served: measure('Requests matched to a vehicle.'),
  servedByAvs: measure('Requests matched to an AV.'),
  servedByHvs: measure('Requests matched to an HV.'),
  noVehicleNear: measure('Unserved requests with no idle vehicle in reach that could have taken them.'),
  declinedByDrivers: measure('Unserved requests that an idle driver in reach did not take.'),
  declinedByController: measure('Unserved requests with no driver in reach, but an AV that was not sent.'),
  turnedDownPrice: measure('Passengers who would not pay the price that they were quoted.'),
  turnedDownWait: measure('Passengers who turned down a vehicle that would have come too late for them.'),
  turnedDownAv: measure('Unserved passengers who refuse AVs, and had only AVs in reach.'),
  stillWaiting: measure('Of the unserved requests, those that have not left.'),
  acceptanceRate: measure('Served requests as a share of all.'),
  fares: measure('Fares of the served requests.'),
  bonuses: measure('Bonuses paid to drivers, for rides and for moves.'),
  consumerSurplus: measure(
    'What served passengers would have paid, less their fares and the cost of all waiting. It leaves out live input, and is 0 without a price elasticity.',
  ),
  systemEarnings: measure('Fares, less the cost of all driving and all waiting.'),
  operatorProfit: measure(
    "AV fares less the AVs' costs and contractors' pay, plus fare less pay on HV trips, less bonuses.",
  ),
  driverEarnings: measure("Drivers' pay and bonuses less their driving costs, plus contractors' pay."),
  driverEarningsPerHour: measure('Driver earnings for each hour on shift.'),
  driverEarningsPerHourSd: measure('Standard deviation of hourly earnings among drivers.'),
  driverEarningsPerHourP10: measure('Hourly earnings of the driver at the 10th percentile.'),
  driverEarningsPerHourP90: measure('Hourly earnings of the driver at the 90th percentile.'),
  meanWaitMinutes: measure('Mean time from request to pickup, of served passengers.'),
  medianWaitMinutes: measure('Median time from request to pickup.'),
  p90WaitMinutes: measure('90th percentile of the time from request to pickup.'),
  utilisation: measure('Share of vehicle time with a passenger aboard.'),
  emptyKm: measure('Distance driven to pickups and in repositioning.'),
  totalKm: measure('All distance driven.'),
  energyUsedKwh: measure('Energy that electric AVs used in driving.'),
  energyChargedKwh: measure('Energy that they took at depots.'),
  mostPlugsInUse: measure('The most plugs in use in one step, over all depots.'),
  plugQueueMinutes: measure('Time that AVs waited at depots for a plug, added up.'),
  towedAvs: measure('Times that an AV was found out of reach of every depot, and towed to one, warm-up included.'),
  refusedDecisions: measure('Impossible orders that the world refused, warm-up included.'),
  fallbacks: measure('Turns that the world decided for a service that failed or was late, warm-up included.'),
  // A projector of an earlier version does not send it.
  beyondBatteryRange: z
    .number()
    .default(0)
    .describe(
      'Of the requests with no vehicle near, those for which AVs were in reach, but none had the charge for the trip.',
    ),
});

export type Measures = z.infer<typeof measuresSchema>;

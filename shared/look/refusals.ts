import type { Refusal } from '../domain/events.ts';

/** What each reason for refusing an order means, for the author of a model. */
export const REFUSAL_CURES: Readonly<Record<Refusal['reason'], string>> = {
  'unknown-vehicle': 'There is no such vehicle. Use the ids in the lists of idle vehicles.',
  'wrong-fleet': 'Drivers decide for idleHvs only, and the controller for AVs only. Its offers go to drivers.',
  'vehicle-busy':
    'The vehicle is not idle, or has an earlier order in the same reply. One in nextRides may also be in comingFree.',
  'vehicle-off-shift': 'The vehicle is not working. Use the ids in the lists of idle vehicles.',
  'request-not-waiting': 'The id is not among the requests, or an earlier order in the same reply took it.',
  'too-far-to-pick-up': "The request's origin is beyond maxPickupMinutes or maxPickupKm of the vehicle and its zone.",
  'unknown-zone': "A zone's number is its place in the scenario's list, from 0.",
  'outside-service-area': 'An AV may only be sent to zones in avServiceArea, and on trips with both ends in it.',
  'already-there': 'The vehicle is in that zone. To have it stay, give it no order.',
  'passenger-refuses-avs': 'A request with refusesAvs can go to a driver only.',
  'over-budget': 'The bonuses come to more than bonusBudgetPerHour allows. See bonusFunds in the observation.',
  'battery-too-low': 'The AV must still be able to reach a depot afterwards. See batteries in the observation.',
  'not-electric': 'Only the vehicles in batteries can charge.',
  'unknown-depot': "A depot's number is its place in the observation's list, from 0.",
  'depot-closed': 'The depot has no plugs in this run.',
  'not-at-depot': 'Only an AV that is plugged in or queued can stop charging.',
};

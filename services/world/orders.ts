// One check serves every order, whoever gives it: the order becomes an itinerary, or is refused with a reason.
import { setOff } from '../../shared/domain/changes-of.ts';
import type { City } from '../../shared/domain/city.ts';
import { isComingFree } from '../../shared/domain/coming-free.ts';
import type { Refusal } from '../../shared/domain/events.ts';
import { bookingsOf, type Itinerary, kmOf, lastStopOf, type Stop } from '../../shared/domain/itinerary.ts';
import { rangeOf } from '../../shared/domain/range.ts';
import { AV, type Fleet, IDLE, isFinishing, type WorldState } from '../../shared/domain/state.ts';
import type { Assignment, ControlDecision } from '../../shared/protocol/decisions.ts';
import { chargeOf, wouldStrand } from './batteries.ts';
import { withCancellation } from './cancellations.ts';
import { isTooLate } from './passengers.ts';
import { type OrderedTask, StopPlanner } from './stop-planner.ts';

type Reason = Refusal['reason'];

export interface Order {
  readonly vehicle: number;
  readonly tasks: readonly OrderedTask[];
  /** It may follow the ride or move that an AV is about to end. */
  readonly isNext?: boolean;
}

export interface Outcome {
  readonly itineraries: Itinerary[];
  readonly refusals: Refusal[];
  /** The requests whose passengers would not wait for the vehicle that they were given. */
  readonly tooLate: number[];
}

interface Context {
  readonly state: WorldState;
  readonly city: City;
  readonly fleet: Fleet;
  /** The vehicles that earlier orders of the same decision have taken. */
  readonly used: Set<number>;
}

/** A reason to refuse, and when it holds. Of a list, the first that holds is recorded. */
type Rule<T> = readonly [Reason, (subject: T, context: Context) => boolean];

const goesToCharge = ({ tasks }: Order): boolean => tasks[0].kind === 'charge';

const isAvailableFor = ({ vehicle, tasks, isNext }: Order, state: WorldState): boolean =>
  state.vehicles.status[vehicle] === IDLE ||
  (isNext ? isComingFree(state, vehicle) : tasks[0].kind === 'pickup' && isFinishing(state, vehicle));

const ORDER_RULES: readonly Rule<Order>[] = [
  ['not-electric', (order, { state }) => goesToCharge(order) && chargeOf(state, order.vehicle) === undefined],
  ['unknown-vehicle', ({ vehicle }, { state }) => state.vehicles.fleet[vehicle] === undefined],
  ['wrong-fleet', ({ vehicle }, { state, fleet }) => state.vehicles.fleet[vehicle] !== fleet],
  ['vehicle-off-shift', (order, { state }) => !goesToCharge(order) && !state.vehicles.onShift[order.vehicle]],
  ['vehicle-off-shift', (order, { state }) => state.lineup?.retired.has(order.vehicle) === true],
  ['vehicle-busy', (order, { state, used }) => !isAvailableFor(order, state) || used.has(order.vehicle)],
];

const ITINERARY_RULES: readonly Rule<Itinerary>[] = [
  [
    'outside-service-area',
    ({ fleet, stops }, { city }) => fleet === AV && stops.some(({ place }) => !city.avsServe(place.zone)),
  ],
  [
    'passenger-refuses-avs',
    ({ fleet, stops }) => fleet === AV && stops.some(({ task }) => 'request' in task && task.request.refusesAvs),
  ],
  [
    'battery-too-low',
    (itinerary, { state, city }) => state.energy !== undefined && lacksCharge(state, city, itinerary),
  ],
];

/** A decision's rides and moves as orders, the rides first. */
export function ordersIn({
  assignments = [],
  nextRides = [],
  moves = [],
}: Partial<Pick<ControlDecision, 'assignments' | 'nextRides' | 'moves'>>): Order[] {
  const rideOf = ({ vehicle, request }: Assignment): Order => ({
    vehicle,
    tasks: [
      { kind: 'pickup', request },
      { kind: 'dropoff', request },
    ],
  });
  return [
    ...assignments.map(rideOf),
    ...nextRides.map((ride) => ({ ...rideOf(ride), isNext: true })),
    ...moves.map(({ vehicle, to, point }): Order => ({ vehicle, tasks: [{ kind: 'stand', to, point }] })),
  ];
}

/** Checks one fleet's orders, and times the possible ones. Of two that conflict, the first wins. */
export function checkOrders(
  state: WorldState,
  city: City,
  fleet: Fleet,
  orders: readonly Order[],
  used = new Set<number>(),
): Outcome {
  const outcome: Outcome = { itineraries: [], refusals: [], tooLate: [] };
  if (orders.length === 0) return outcome;
  const context = { state, city, fleet, used };
  const planner = new StopPlanner(state, city, fleet);
  for (const order of orders) {
    const checked = checkOrder(order, context, planner);
    if (typeof checked === 'string') {
      outcome.refusals.push(refusalOf(order, checked));
      continue;
    }
    used.add(order.vehicle);
    const bookings = bookingsOf(checked);
    for (const { request } of bookings) planner.taken.add(request.id);
    const late = bookings.filter(({ request, pickup }) => isTooLate(state, request, pickup.expectedStep - state.step));
    if (late.length === 0) outcome.itineraries.push(withCancellation(checked, city));
    else outcome.tooLate.push(...late.map(({ request }) => request.id));
  }
  return outcome;
}

function checkOrder(order: Order, context: Context, planner: StopPlanner): Itinerary | Reason {
  const brokenByOrder = firstBroken(ORDER_RULES, order, context);
  if (brokenByOrder) return brokenByOrder;
  const stops: Stop[] = [];
  for (const task of order.tasks) {
    const stop = planner.stopFor(order.vehicle, task, stops.at(-1));
    if (typeof stop === 'string') return stop;
    stops.push(stop);
  }
  const itinerary = setOff(context.state, order.vehicle, stops);
  return firstBroken(ITINERARY_RULES, itinerary, context) ?? itinerary;
}

function firstBroken<T>(rules: readonly Rule<T>[], subject: T, context: Context): Reason | undefined {
  return rules.find(([, holds]) => holds(subject, context))?.[0];
}

/** A drive to a depot may use the whole battery. Any other must leave enough to reach one. */
function lacksCharge(state: WorldState, city: City, itinerary: Itinerary): boolean {
  const { vehicle } = itinerary;
  const { task, place } = lastStopOf(itinerary);
  if (task.kind !== 'charge') return wouldStrand(state, city, vehicle, kmOf(itinerary), place);
  return rangeOf(city).kwhFor(kmOf(itinerary)) > (chargeOf(state, vehicle) as number);
}

function refusalOf({ vehicle, tasks: [task] }: Order, reason: Reason): Refusal {
  if ('request' in task) return { reason, vehicle, request: task.request };
  return 'depot' in task ? { reason, vehicle, depot: task.depot } : { reason, vehicle, to: task.to };
}

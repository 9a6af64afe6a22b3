import { expect } from 'vitest';
import { eventsOf, type KeptRun, query } from '../run-file.ts';

/** After every step, each request made so far is exactly one of served, waiting and gone. */
export function expectRequestsAccountedFor({ file, settings }: KeptRun): void {
  const received = eventsOf(file, 'RequestsReceived');
  const matched = [...eventsOf(file, 'AvsDispatched'), ...eventsOf(file, 'DriversAccepted')];
  const departed = eventsOf(file, 'PassengersLeft');
  const early = received.filter(({ step }) => step < settings.warmupSteps);
  const ofWarmUp = new Set(early.flatMap(({ requests }) => requests.map(({ id }) => id)));
  const booked = new Set(
    received.flatMap(({ requests }) => requests.filter((each) => each.bookedAhead).map(({ id }) => id)),
  );
  const outcomes = new Map<number, string>();
  const change = (ids: number[], from: string | undefined, to: string): void => {
    for (const id of ids) {
      expect(outcomes.get(id), `request ${id}, before it is ${to}`).toBe(from);
      outcomes.set(id, to);
    }
  };

  const steps = query(
    file,
    'SELECT step, requests, served_by_avs + served_by_hvs AS served, gave_up, waiting FROM steps',
  );
  expect(steps).toHaveLength(settings.steps);
  for (const row of steps) {
    const now = ({ step }: { step: number }): boolean => step === row.step;
    const made = received.filter(now).flatMap(({ requests }) => requests.map(({ id }) => id));
    const rides = matched.filter(now).flatMap(({ rides }) => rides);
    const served = rides.filter((ride) => ride.cancelledMinute === undefined).map(({ request }) => request);
    // The tables know of a cancellation from the match on.
    const cancelled = rides.map(({ request }) => request).filter((id) => !served.includes(id));
    const gone = [...cancelled, ...departed.filter(now).flatMap(({ requests }) => requests)];
    change(made, undefined, 'waiting');
    change(served, 'waiting', 'served');
    change(gone, 'waiting', 'left');
    // A measured row leaves out the requests of the warm-up.
    const counted = (ids: number[]): number =>
      ids.filter((id) => row.step < settings.warmupSteps || !ofWarmUp.has(id)).length;
    expect(row).toEqual({
      step: row.step,
      requests: made.length,
      served: counted(served),
      gave_up: counted(gone),
      waiting: [...outcomes.values()].filter((outcome) => outcome === 'waiting').length,
    });
    if (settings.stayProbability === 0 && !settings.patienceMinutes) {
      expect([...outcomes].filter(([id, outcome]) => outcome === 'waiting' && !booked.has(id))).toEqual([]);
    }
    if (settings.stayProbability === 1) expect(row.gave_up).toBe(counted(cancelled));
  }

  const trips = query(file, 'SELECT request, outcome, reason FROM trips');
  expect(new Map(trips.map(({ request, outcome }) => [request, outcome]))).toEqual(outcomes);
  expect(trips.filter(({ outcome, reason }) => (outcome === 'served') !== (reason === null))).toEqual([]);
}

import { hindsightBound, isBeyondOnePlan, marginBound } from '../services/controller/hindsight.ts';
import { replayLog } from '../services/projector/replay.ts';
import { City } from '../shared/domain/city.ts';
import type { Trip } from '../shared/domain/economics.ts';
import type { Logged } from '../shared/domain/events.ts';
import { InputError } from '../shared/errors.ts';
import { LIMITS } from '../shared/limits.ts';
import { settingsWith, TIMING_SETTINGS } from '../shared/scenario/settings.ts';

export interface EarningsBound {
  readonly systemEarnings: number;
  /** No controller and no drivers could have earned more from the run's requests, at the expected travel times. */
  readonly bound: number;
  /** How far below the bound the best plan with hindsight may be, as a share. */
  readonly gap: number;
  readonly currency: string;
}

/** A plan of one fixed fleet under one set of rules cannot follow these. */
const FLEET_EVENTS = ['FleetChanged', 'ShiftsChanged', 'VehiclesLocated'];
const DECIDERS = [...settingsWith('decider'), ...TIMING_SETTINGS];

/** What a stored run earned, beside what was possible with the whole future known and every driver compliant. */
export async function bound(file: string): Promise<EarningsBound> {
  let startZones: readonly number[] = [];
  const requests: Trip[][] = [];
  let [newRule, newFleet]: (string | undefined)[] = [];
  const { state, measures } = replayLog(file, undefined, ({ step, event }: Logged) => {
    if (event.type === 'FleetPlaced') startZones = event.zones;
    else if (event.type === 'RequestsReceived') {
      const willing = event.requests.filter(({ fare, willingToPay = fare }) => fare <= willingToPay);
      requests[step] = [...(requests[step] ?? []), ...willing];
    } else if (event.type === 'SettingsChanged')
      newRule ??= Object.keys(event.settings).find((key) => !DECIDERS.includes(key));
    else if (FLEET_EVENTS.includes(event.type)) newFleet = 'fleet';
  });
  const { scenario, settings } = state;
  const { systemEarnings } = measures;
  const run = { city: new City(scenario, settings), startZones, requests };
  if (isBeyondOnePlan(run) && !newRule) {
    const most = marginBound(run);
    return { systemEarnings, bound: most, gap: most > 0 ? 1 - systemEarnings / most : 0, currency: scenario.currency };
  }
  const change = newRule ?? newFleet;
  if (change)
    throw new InputError(
      `The bound needs one fleet and one set of rules, and the ${change} of ${file} changed on the way.`,
    );
  if (state.step < 1 || state.step > LIMITS.boundSteps) {
    throw new InputError(`The bound takes a run of 1 to ${LIMITS.boundSteps} steps, and ${file} has ${state.step}.`);
  }
  const found = hindsightBound(run);
  return { systemEarnings, ...found, currency: scenario.currency };
}

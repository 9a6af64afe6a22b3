import { scenarioFrom, smallTown } from '../../shared/scenario/built-in.ts';
import { resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import { SCENARIO_VERSION, type Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';

/** A scenario to play, with the settings that differ from its own. */
export interface Town {
  readonly scenario: Scenario;
  readonly settings: Partial<Settings>;
}

const STEPS = 15;
/** Few enough vehicles that some requests are out of reach, and passengers who wait. */
const CROWDED = { steps: STEPS, fleet: 160, stayProbability: 0.5, travelTimeNoise: 0.1 } satisfies Partial<Settings>;
const NO_CLOCK = { pace: null, paused: false, liveInput: false } satisfies Partial<Settings>;
/** The small town's own speeds. */
const BY_DISTANCE = [
  { straightKm: 1, minutes: 3.1, km: 1.2 },
  { straightKm: 8, minutes: 14.5, km: 9.6 },
];

/** The start of the user's scenario, or else the small town with coordinates and then without. */
export function townsFor(given: string | Scenario | undefined, settings: Partial<Settings>): Town[] {
  if (given === undefined) {
    const towns = [withCoordinates(), { ...smallTown(), name: 'small, without coordinates' }];
    return towns.map((scenario) => townOf(scenario, { ...CROWDED, ...settings }));
  }
  return [townOf(scenarioFrom(given), settings)];
}

function townOf(scenario: Scenario, given: Partial<Settings>): Town {
  const { steps, demand } = resolveSettings(scenario, given);
  const played = { steps: Math.min(STEPS, steps), ...given, ...NO_CLOCK };
  return { scenario, settings: demand === 'live' ? { ...played, demand: 'poisson' } : played };
}

/** As in an imported twin, drivers are offered the next ride before the last ends, and some passengers cancel. */
function withCoordinates(): Scenario {
  const town = smallTown({ longitude: 103.8, latitude: 1.35 });
  const travel = town.travel.map((period) => ({ ...period, byDistance: BY_DISTANCE }));
  const settings = { ...town.settings, nextRideMinutes: 2, cancelAfterMinutes: 10 };
  return { ...town, version: SCENARIO_VERSION, name: 'small, with coordinates', settings, travel };
}

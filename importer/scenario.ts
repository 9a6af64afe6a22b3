import { roundTo, sum } from '../shared/collections.ts';
import { timeOfDay } from '../shared/scenario/clock.ts';
import { parseScenario } from '../shared/scenario/file.ts';
import type { Matrix, RecordedRequest, Scenario, Zone } from '../shared/scenario/schema.ts';
import { STEP_MINUTES } from './learn/periods.ts';
import type { TypicalDay } from './learn/typical-day.ts';
import type { ChosenSettings } from './settings.ts';
import { dateOf, type ReplayedTrip, type Window } from './window.ts';
import { outlineOf } from './zones/geometry.ts';
import type { Area } from './zones/zoning.ts';

export interface ScenarioParts {
  readonly name: string;
  readonly description: string;
  readonly currency: string;
  readonly window: Window;
  readonly areas: readonly Area[];
  readonly trips: readonly ReplayedTrip[];
  readonly typical: TypicalDay;
  readonly settings: ChosenSettings;
}

/** Lays the parts out as a scenario, checked as a scenario file would be. */
export function assembleScenario(parts: ScenarioParts): Scenario {
  const { window, areas, typical } = parts;
  const starts = typical.periods.hours.map(([first]) => timeOfDay(first * 60));
  const weights = startWeights(typical.requestsPerHour);
  const scenario: Scenario = {
    version: 1,
    name: parts.name,
    description: parts.description,
    currency: parts.currency,
    clock: {
      date: dateOf(window.dayNumber),
      start: timeOfDay(window.startMinute),
      durationMinutes: window.minutes,
      stepMinutes: STEP_MINUTES,
    },
    settings: parts.settings,
    zones: areas.map((area, zone) => toZone(area, weights?.[zone])),
    travel: starts.map((from, period) => ({
      from,
      minutes: typical.minutes.byPeriod[period],
      distanceKm: typical.distanceKm.byPeriod[period],
    })),
    demand: {
      mean: starts.map((from, period) => ({
        from,
        requestsPerHour: typical.requestsPerHour[period],
        fare: typical.fare.byPeriod[period],
      })),
      profile: hourlyProfile(typical),
      recorded: parts.trips.map((trip) => requestOf(trip, areas)),
    },
  };
  return parseScenario(scenario, 'The imported scenario');
}

export function requestOf(trip: ReplayedTrip, zones: readonly { readonly id: string }[]): RecordedRequest {
  return {
    atMinute: roundTo(trip.atMinute, 2),
    origin: zones[trip.origin].id,
    destination: zones[trip.destination].id,
    fare: roundTo(trip.fare, 2),
    ...(trip.pay > 0 && { pay: roundTo(trip.pay, 2) }),
  };
}

function toZone(area: Area, startWeight: number | undefined): Zone {
  const polygons = outlineOf(area.polygons, area.areaKm2 ?? 0);
  return {
    id: area.id,
    name: area.name,
    longitude: area.longitude && roundTo(area.longitude, 5),
    latitude: area.latitude && roundTo(area.latitude, 5),
    startWeight,
    polygons: polygons.length > 0 ? polygons : undefined,
  };
}

/** Vehicles are where they dropped someone off or hope to pick someone up, in the first period that has demand. */
function startWeights(requestsPerHour: readonly Matrix[]): number[] | undefined {
  const rates = requestsPerHour.find((matrix) => matrix.some((row) => sum(row) > 0));
  return rates?.map((row, zone) => roundTo((sum(row) + sum(rates.map((other) => other[zone]))) / 2, 4));
}

/** Gives periods of several hours their hourly shape back. */
function hourlyProfile({ periods, cityPerHour }: TypicalDay): Scenario['demand']['profile'] {
  if (periods.hours[0].length === 1) return undefined;
  return periods.hours.flatMap((hours) => {
    const mean = sum(hours.map((hour) => cityPerHour[hour])) / hours.length;
    return hours.map((hour) => ({ from: timeOfDay(hour * 60), factor: roundTo(cityPerHour[hour] / mean || 0, 3) }));
  });
}

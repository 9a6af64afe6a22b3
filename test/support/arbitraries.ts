import fc from 'fast-check';
import { times } from '../../shared/collections.ts';
import { timeOfDay } from '../../shared/scenario/clock.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';

/** Parameters for `fc.assert`: the same cases every time, unless MIXFLEET_TEST_SEED asks for others. */
export function seeded(numRuns: number): { seed: number; numRuns: number; unbiased: boolean } {
  return { seed: Number(process.env.MIXFLEET_TEST_SEED ?? 1), numRuns, unbiased: true };
}

export const between = (min: number, max: number) => fc.integer({ min, max });
export const hundredths = (min: number, max: number) => between(100 * min, 100 * max).map((value) => value / 100);
export const listOf = <T>(length: number, item: fc.Arbitrary<T>) =>
  fc.array(item, { minLength: length, maxLength: length });

const squareOf = (size: number, cell: fc.Arbitrary<number>) => listOf(size, listOf(size, cell));
/** The ends of a range are where the special cases live. */
const share = fc.oneof(fc.constantFrom(0, 1), { arbitrary: hundredths(0, 1), weight: 3 });

/** Up to five zones and sixteen steps. Some cross an hour or midnight, and travel obeys no triangle inequality. */
export const smallScenario: fc.Arbitrary<Scenario> = fc
  .record({
    zones: between(1, 5),
    steps: between(4, 16),
    stepMinutes: fc.constantFrom(1, 0.5, 2),
    startMinute: fc.constantFrom(480, 535, 1436),
  })
  .chain(({ zones, steps, stepMinutes, startMinute }) => {
    const durationMinutes = steps * stepMinutes;
    const periods = <T>(period: fc.Arbitrary<T>) =>
      fc
        .array(period, { minLength: 1, maxLength: 3 })
        .map((list) => list.map((each, index) => ({ from: timeOfDay(startMinute + 3 * index), ...each })));
    const zoneId = fc.constantFrom(...times(zones, (zone) => `z${zone}`));
    const fare = hundredths(0, 20);
    const atMinute = between(0, 10 * durationMinutes - 1).map((tenths) => tenths / 10);
    const recorded = fc.record(
      { atMinute, origin: zoneId, destination: zoneId, fare, pay: hundredths(0, 15) },
      { requiredKeys: ['atMinute', 'origin', 'destination', 'fare'] },
    );
    const requestsPerHour = fc.oneof(fc.constant(0), hundredths(0, 60));
    return fc
      .record({
        weights: listOf(zones, between(0, 3)).filter((weights) => weights.some((weight) => weight > 0)),
        travel: periods(
          fc.record({ minutes: squareOf(zones, hundredths(0, 6)), distanceKm: squareOf(zones, hundredths(0, 4)) }),
        ),
        demand: fc.record(
          {
            mean: periods(
              fc.record({ requestsPerHour: squareOf(zones, requestsPerHour), fare: squareOf(zones, fare) }),
            ),
            profile: periods(fc.record({ factor: hundredths(0, 2) })),
            recorded: fc.array(recorded, { maxLength: 50, size: 'max' }),
          },
          { requiredKeys: ['mean', 'recorded'] },
        ),
      })
      .map(({ weights, travel, demand }) => ({
        version: 1,
        name: 'random',
        synthetic: true,
        currency: 'SGD',
        clock: { start: timeOfDay(startMinute), durationMinutes, stepMinutes },
        zones: weights.map((startWeight, zone) => ({ id: `z${zone}`, startWeight })),
        travel,
        demand,
      }));
  });

/** Settings that suit any `smallScenario`. */
export const smallSettings: fc.Arbitrary<Partial<Settings>> = fc.record({
  fleet: between(1, 25),
  avShare: share,
  seed: between(0, 0xffffffff),
  warmupSteps: between(0, 3),
  demand: fc.constantFrom('recorded', 'poisson'),
  demandScale: fc.constantFrom(1, 0.5, 1.7),
  forecast: fc.constantFrom('perfect', 'mean'),
  forecastUnitRequests: fc.constantFrom(1, 0, 0.5),
  stayProbability: share,
  maxPickupMinutes: between(0, 6),
  maxPickupKm: between(1, 5),
  instantSameZonePickup: fc.boolean(),
  travelTimeNoise: share,
  costPerKm: hundredths(0, 1),
  waitCostPerMinute: hundredths(0, 1),
  payShare: fc.oneof(fc.constant(0.8), share),
  avCostPerHour: between(0, 10),
  driverRatePerMinute: hundredths(0, 1),
  driverChoiceScale: fc.constantFrom(1, 0.2, 5),
  controller: fc.constantFrom('greedy', 'baseline', 'stackelberg'),
  horizonSteps: between(1, 6),
  followerWeight: between(0, 8),
  assumedDriverRatePerMinute: fc.option(hundredths(0, 1), { freq: 2 }),
});

/** Options for the library's `run`. */
export const smallRun = fc.record({ scenario: smallScenario, settings: smallSettings });

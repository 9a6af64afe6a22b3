import { expect, test } from 'vitest';
import { mean, times } from '../../../shared/collections.ts';
import { habitualMoves } from '../../../shared/domain/habits.ts';
import { KM_PER_DEGREE } from '../../../shared/scenario/point.ts';
import { cityOf } from '../../support/line-city.ts';
import { east, placedTown } from '../../support/placed-town.ts';

const DRIVERS = 4000;

/** Drivers who came free at km 1 in step 5. Their habit leads to km 5, and otherwise to a very long stay. */
function movesAfter(idleSteps, more) {
  const place = { valueMinutes: 0, stayMinutes: 1440, next: [1], weights: [1] };
  const habits = {
    source: 'learned',
    places: [1, 5].map((km) => ({ zone: `z${(km - 1) / 2}`, point: east(km), weight: 1 })),
    periods: [{ from: '08:00', places: [place, place] }],
    ...more,
  };
  const standing = times(DRIVERS, (vehicle) => ({ vehicle, zone: 0, point: east(1), idleSteps, heading: -1 }));
  return habitualMoves(standing, cityOf({ ...placedTown([1]), habits }), 5 + idleSteps);
}

test('cruiseShare of the drivers set off as they come free, though they are asked twice', () => {
  expect(movesAfter(0, {})).toHaveLength(DRIVERS);
  const moved = [0, 1, 2].flatMap((idleSteps) => movesAfter(idleSteps, { cruiseShare: 0.3 }));
  expect(new Set(moved.map(({ vehicle }) => vehicle)).size / DRIVERS).toBeCloseTo(0.3, 1);
});

test('drivers stop scatterKm around their place, in the zone that holds the point', () => {
  const moves = movesAfter(0, { scatterKm: 0.4 });
  const kmEast = ({ point }) => point[0] * KM_PER_DEGREE;
  expect(mean(moves.map(kmEast))).toBeCloseTo(5, 1);
  expect(Math.sqrt(mean(moves.map((move) => (kmEast(move) - 5) ** 2)))).toBeCloseTo(0.4, 1);
  const inTheWest = moves.filter((move) => kmEast(move) < 3.99 && Math.abs(move.point[1]) < 0.009);
  expect(new Set(inTheWest.map(({ to }) => to))).toEqual(new Set([1]));
});

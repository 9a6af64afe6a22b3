import { expect, test } from 'vitest';
import { minutesToArrive, NO_DELAYS } from '../../shared/domain/stages.ts';

const withDriveFactor = (driveFactor) => ({ ...NO_DELAYS, pickup: { fixedMinutes: 3, driveFactor, spread: 1 } });

test('no luck brings a far vehicle to its passenger at once', () => {
  expect(minutesToArrive(withDriveFactor(1), 20, 0)).toBeCloseTo(10);
  expect(minutesToArrive(withDriveFactor(0.4), 20, 0)).toBeCloseTo(8);
});

test('good and bad luck leave the mean time of a pickup alone', () => {
  const [lucky, unlucky] = [0.2, 1.8].map((chance) => minutesToArrive(withDriveFactor(1), 20, chance));
  expect(lucky).toBeLessThan(unlucky);
  expect((lucky + unlucky) / 2).toBeCloseTo(23);
});

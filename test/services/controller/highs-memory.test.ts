import { expect, test } from 'vitest';
import { loadHighs, withModel } from '../../../services/controller/highs/solve.ts';
import { InputError } from '../../../shared/errors.ts';

test('a runtime that aborts gives a plain error, and is not used again', async () => {
  const first = await loadHighs();
  const aborting = {
    withModel() {
      throw new WebAssembly.RuntimeError('Aborted(). Build with -sASSERTIONS for more info.');
    },
  };
  const solve = () => withModel(aborting, { numCols: 7 }, () => {});
  expect(solve).toThrow(InputError);
  expect(solve).toThrow(/memory.*7 variables.*--solver fast/);
  expect(await loadHighs()).not.toBe(first);
});

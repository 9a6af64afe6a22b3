import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importTrips, validate } from '../../index.ts';
import { RUNS_SLOW } from '../support/slow.ts';

const CABS = join(import.meta.dirname, '../../../shared/data/sf-2008');
const isPresent = existsSync(CABS);
if (!isPresent) console.warn("Skipped validating San Francisco's cabs: the data folder is absent.");

describe.runIf(isPresent && RUNS_SLOW)("San Francisco's cabs", { timeout: 180_000 }, () => {
  const day = async (date, options = {}) => {
    const { scenario } = await importTrips({ files: [CABS], date, from: '00:00', to: '24:00', ...options });
    return validate({ scenario });
  };

  test.each(['2008-05-28', '2008-05-31'])('the twin of %s matches in all that the records support', async (date) => {
    const { checks } = await day(date);
    expect(checks.filter(({ outcome }) => outcome !== 'match').map(({ name }) => name)).toEqual(['wait']);
  });

  test('with the ids hidden, inferred shifts serve the trips', async () => {
    const { measures } = await day('2008-05-28', { column: ['vehicle='] });
    expect(measures.acceptanceRate).toBeGreaterThan(0.97);
  });
});

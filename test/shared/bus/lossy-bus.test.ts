import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { createRun } from '../../../runtime/prepare-run.ts';
import { startService } from '../../../runtime/start-service.ts';
import { call, untilAnswered } from '../../../shared/bus/calls.ts';
import { times } from '../../../shared/collections.ts';
import { PROJECTOR_MEASURES, WORLD_STATUS } from '../../../shared/protocol/endpoints.ts';
import { tempFolder } from '../../support/folders.ts';
import { lineCity } from '../../support/line-city.ts';
import { LossyBus } from '../../support/lossy-bus.ts';
import { RUNS_SLOW } from '../../support/slow.ts';

const SEEDS = RUNS_SLOW ? 1000 : 100;
/** Pauses before a retry take real time, so several seeds run side by side. */
const LANES = 30;

async function playOn(bus, file) {
  const services = [];
  for (const name of ['demand', 'drivers', 'controller', 'projector', 'world']) {
    services.push(await startService(name, bus, { run: 'lossy', file }));
  }
  try {
    for (; ; await sleep(150)) {
      const status = await untilAnswered(() => call(bus, 'lossy', WORLD_STATUS, {}));
      expect(status.failure).toBeNull();
      if (status.phase !== 'finished') continue;
      const tables = await untilAnswered(() => call(bus, 'lossy', PROJECTOR_MEASURES, { throughSeq: status.lastSeq }));
      return { world: status.stateHash, projector: tables.stateHash, served: tables.measures.served };
    }
  } finally {
    for (const service of services.reverse()) await service.stop();
    await bus.close();
  }
}

test(`a bus that drops, delays, duplicates and reorders changes nothing, over ${SEEDS} seeds`, async () => {
  // On a real disk, most of the time would go to syncing.
  const folder = tempFolder(existsSync('/dev/shm') ? '/dev/shm' : undefined);
  const scenario = lineCity({
    zones: 2,
    requestsPerHour: () => 40,
    settings: { fleet: 8, steps: 3, controller: 'greedy' },
  });
  const { stateHash, served } = await run({ scenario });
  expect(served).toBeGreaterThan(0);
  const start = join(folder, 'start.db');
  await createRun({ scenario, out: start, runId: 'lossy' });

  const faults = {};
  let next = 0;
  const lane = async () => {
    for (let seed = next++; seed < SEEDS; seed = next++) {
      const [bus, file] = [new LossyBus(seed), join(folder, `${seed}.db`)];
      copyFileSync(start, file);
      expect(await playOn(bus, file), `seed ${seed}`).toEqual({ world: stateHash, projector: stateHash, served });
      for (const [fault, count] of Object.entries(bus.faults)) faults[fault] = (faults[fault] ?? 0) + count;
      rmSync(file);
    }
  };
  await Promise.all(times(LANES, lane));
  for (const [fault, count] of Object.entries(faults)) expect(count, fault).toBeGreaterThan(SEEDS);
});

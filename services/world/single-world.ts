import type { Bus } from '../../shared/bus/bus.ts';
import { call } from '../../shared/bus/calls.ts';
import { RunInUse } from '../../shared/errors.ts';
import { WORLD_STATUS } from '../../shared/protocol/endpoints.ts';

const TIMEOUT_MS = 500;

/** The lock guards a file. This guards a run's subjects against a copy of the file, or another run with its id. */
export async function requireNoWorld(bus: Bus, run: string): Promise<void> {
  if (await call(bus, run, WORLD_STATUS, {}, TIMEOUT_MS).catch(() => null)) {
    throw new RunInUse(`Another world is running the run ${run} on this NATS server. Stop it, or fork the run.`);
  }
}

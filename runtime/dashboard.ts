import { type ChildProcess, spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { CONTROLLER_NAMES } from '../services/controller/catalogue.ts';
import { PRICER_NAMES } from '../services/controller/pricing/catalogue.ts';
import type { HttpOptions } from '../services/dashboard/listen.ts';
import { type Dashboard, startDashboard } from '../services/dashboard/service.ts';
import type { Reach } from '../services/dashboard/twin.ts';
import type { StartFork } from '../services/dashboard/twins.ts';
import { DRIVER_MODEL_NAMES } from '../services/drivers/catalogue.ts';
import { InputError, OperatingError } from '../shared/errors.ts';
import { endChild } from './end-child.ts';
import { type OrphanGuard, startOrphanGuard } from './orphan-guard.ts';
import { COMMAND_PATH } from './package-root.ts';
import { trustingOnly } from './trusted-modules.ts';

/** Time for a fork to close its file. */
const FORK_GRACE_MS = 2000;

/**
 * Serves the page and the API for some run files. Its forks load no modules but the `trusted` ones, and stop with it if
 * they are still running, however it ends.
 */
export async function openDashboard(
  files: readonly string[],
  reach: Reach,
  http: HttpOptions,
  trusted: readonly string[] = [],
): Promise<Dashboard> {
  const forks = new Map<ChildProcess, OrphanGuard>();
  const startFork: StartFork = (parent, out, { at, settings = {} }) => {
    const changes = Object.entries(settings).map(([key, value]) => `--set=${key}=${JSON.stringify(value)}`);
    const flags = [`--at=${at}`, `--out=${resolve(out)}`, '--bus=memory', ...changes];
    const child = spawn(process.execPath, [COMMAND_PATH, 'fork', resolve(parent), ...flags], {
      env: trustingOnly(trusted),
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const guard = startOrphanGuard({ graceMs: FORK_GRACE_MS });
    guard.watch(child.pid);
    forks.set(child, guard);
    child.on('exit', () => guard.watch(undefined));
    return outcomeOf(child).finally(() => guard.dismiss().then(() => forks.delete(child)));
  };
  const models = { controllers: CONTROLLER_NAMES, drivers: DRIVER_MODEL_NAMES, pricers: PRICER_NAMES };
  const dashboard = await startDashboard({ files, reach, startFork, ...models }, http);
  return {
    url: dashboard.url,
    stop: async () => void (await Promise.all([dashboard.stop(), ...[...forks].map(endFork)])),
  };
}

async function endFork([child, guard]: [ChildProcess, OrphanGuard]): Promise<void> {
  await endChild(child);
  await guard.dismiss();
}

function outcomeOf(child: ChildProcess): Promise<void> {
  let said = '';
  child.stderr?.setEncoding('utf8').on('data', (text) => {
    said = (said + text).slice(-2000);
  });
  return new Promise((done, fail) => {
    child.on('error', fail).on('close', (code, signal) => {
      const why = said.match(/^error: (.*)/ms)?.[1].trim() ?? `The fork ended unexpectedly (${signal ?? code}).`;
      if (code === 0) done();
      else fail(code === 2 ? new InputError(why) : new OperatingError(why));
    });
  });
}

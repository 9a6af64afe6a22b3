import { once } from 'node:events';
import { failureFrom } from '../../shared/bus/calls.ts';
import { connectNats } from '../../shared/bus/nats-bus.ts';
import { runId } from '../../shared/domain/events.ts';
import { validate } from '../../shared/validate.ts';
import { interruption } from '../interrupt.ts';
import type { ChildReport } from './service-process.ts';
import { type ServiceName, startService } from './services.ts';

export interface HostOptions {
  readonly nats: string;
  readonly run?: string;
  readonly file?: string;
}

/** Gives this process to one service, until it is told to stop or the run that started it is gone. */
export async function hostService(name: ServiceName, options: HostOptions): Promise<void> {
  const stopped = Promise.race([once(interruption(), 'abort'), once(process, 'disconnect')]);
  const tellParent = (report: ChildReport): Promise<unknown> =>
    new Promise((resolve) => (process.connected ? process.send?.(report, resolve) : resolve(null)));
  try {
    const run = options.run === undefined ? '*' : validate(runId, options.run, '--run');
    const bus = await connectNats(options.nats);
    try {
      const service = await startService(name, bus, { run, file: options.file });
      await bus.flush();
      await tellParent({ ready: true });
      await stopped;
      await tellParent({ stopping: true });
      await service.stop();
    } finally {
      await bus.close();
    }
  } catch (error) {
    if (!process.connected) throw error;
    await tellParent({ failure: failureFrom(error) });
    process.exitCode = 1;
  }
  if (process.connected) process.disconnect();
}

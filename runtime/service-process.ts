import { type ChildProcess, fork } from 'node:child_process';
import { errorFrom } from '../shared/bus/calls.ts';
import type { Failure } from '../shared/protocol/endpoints.ts';
import { COMMAND_PATH } from './package-root.ts';
import type { ServiceName, ServiceSetup, Stoppable } from './start-service.ts';
import { type Life, supervise } from './supervise.ts';

/** What a service process tells the process that started it. */
export type ChildReport =
  { readonly ready: true } | { readonly stopping: true } | { readonly crash: string } | { readonly failure: Failure };

interface ServiceProcess extends Stoppable {
  /** Resolves when the first process listens or has ended. The run waits for a later one as for any absent service. */
  readonly ready: Promise<void>;
}

/**
 * Runs `mixfleet service` as a child, and again whenever it dies. One that was stopped on purpose comes back only
 * after it has been `needed` for a while. The address goes by the environment, which other users cannot read.
 */
export function spawnService(
  name: ServiceName,
  url: string,
  { run, file }: ServiceSetup,
  onFailure: (error: Error) => void,
  needed: () => boolean = () => true,
): ServiceProcess {
  let onReady = (): void => {};
  const ready = new Promise<void>((resolve) => {
    onReady = resolve;
  });
  let latest: ChildProcess | undefined;
  const start = (): Life => {
    const child = fork(COMMAND_PATH, ['service', name, `--run=${run}`, `--file=${file}`], {
      env: { ...process.env, NATS_URL: url, MIXFLEET_CHILD: '1' },
      execArgv: [],
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    latest = child;
    const life = { child, askedToStop: false, lastWords: '' };
    child
      .on('exit', onReady)
      .on('error', onReady)
      .on('message', (report: ChildReport) => {
        if ('ready' in report) onReady();
        else if ('stopping' in report) life.askedToStop = true;
        else if ('crash' in report) life.lastWords = report.crash;
        else if ('failure' in report) {
          void stop();
          onFailure(errorFrom(report.failure));
        }
      });
    return life;
  };
  const end = supervise({ title: `The ${name} service`, start, needed, onFailure });
  const stop = (): Promise<void> => {
    // This tells the child that its run is over, so it need not linger for a replacement.
    if (latest?.connected) latest.disconnect();
    return end();
  };
  return { ready, stop };
}

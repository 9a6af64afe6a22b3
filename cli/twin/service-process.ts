import { fork } from 'node:child_process';
import { errorFrom } from '../../shared/bus/calls.ts';
import { OperatingError } from '../../shared/errors.ts';
import type { Failure } from '../../shared/protocol/endpoints.ts';
import { endChild } from './child.ts';
import { COMMAND_PATH } from './package-root.ts';
import type { ServiceName, ServiceSetup, Stoppable } from './services.ts';

/** What a service process tells the process that started it. */
export type ChildReport = { readonly ready: true } | { readonly failure: Failure };

export interface ServiceProcess extends Stoppable {
  readonly ready: Promise<void>;
}

/** Runs `mixfleet service` as a child. The address goes by the environment, which other users cannot read. */
export function spawnService(
  name: ServiceName,
  url: string,
  { run, file }: ServiceSetup,
  onFailure: (error: Error) => void,
): ServiceProcess {
  const child = fork(COMMAND_PATH, ['service', name, `--run=${run}`, `--file=${file}`], {
    env: { ...process.env, NATS_URL: url },
    execArgv: [],
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  let stopping = false;
  const ready = new Promise<void>((resolve) => {
    child.on('message', (report: ChildReport) =>
      'ready' in report ? resolve() : onFailure(errorFrom(report.failure)),
    );
    child.on('error', onFailure).on('close', (code, signal) => {
      if (!stopping) onFailure(new OperatingError(`The ${name} service ended unexpectedly (${signal ?? code}).`));
      resolve();
    });
  });
  return {
    ready,
    stop: () => {
      stopping = true;
      return endChild(child);
    },
  };
}

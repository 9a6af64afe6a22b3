import type { RunResult } from '../analysis/run-result.ts';
import { keepHeapSmall, warmUpSooner } from '../runtime/engine.ts';
import { interruption, untilAborted } from '../runtime/interrupt.ts';
import type { ModelOptions } from '../runtime/models.ts';
import { findNatsServer, HOW_TO_INSTALL } from '../runtime/nats-server.ts';
import type { PlayOptions } from '../runtime/play-run.ts';
import type { TransportOptions } from '../runtime/transport.ts';
import { requireTrusted } from '../runtime/trusted-modules.ts';
import { plannedSteps } from '../shared/domain/open-end.ts';
import { InputError, OperatingError } from '../shared/errors.ts';
import type { Command } from './command.ts';
import { oneOf, portFrom } from './options.ts';
import { plain, printResult, say, warn } from './output.ts';
import { ProgressBar } from './progress.ts';
import { formatResult } from './result-table.ts';
import { addSettingOptions, type SettingFlags, settingsFrom } from './setting-options.ts';

export interface RunFlags extends SettingFlags, TransportOptions {
  readonly dashboard?: boolean;
  readonly host?: string;
  readonly port?: number;
  readonly json?: boolean;
}

/** The options that `run`, `resume` and `fork` share. */
export function addRunOptions(command: Command): Command {
  return addSettingOptions(command)
    .option('--bus <kind>', 'nats (the default, if a server is installed) or memory', oneOf('bus', ['nats', 'memory']))
    .option('--nats <url>', 'use this NATS server in place of a private one')
    .option('--dashboard', 'serve the dashboard while the run lasts and, in a terminal, after it')
    .option('--host <address>', 'where the dashboard listens (default: 127.0.0.1)')
    .option('--port <number>', "the dashboard's port (default: any that is free)", portFrom);
}

/** Runs a twin that writes `file`, with a progress bar, and prints its measures. */
export async function runAndPrint(
  file: string,
  flags: RunFlags,
  start: (options: PlayOptions & ModelOptions) => Promise<RunResult>,
): Promise<void> {
  const { host, port } = flags;
  const settings = await settingsFrom(flags);
  const bar = new ProgressBar('steps');
  const carryOn = `The steps done so far are in ${file}. Carry on with: mixfleet resume ${file}`;
  const signal = interruption();
  let started = false;
  let address: string | null = null;
  const result = await start({
    settings,
    bus: flags.bus ?? defaultBus(flags),
    nats: flags.nats,
    dashboard: flags.dashboard || host !== undefined || port !== undefined ? { host, port } : undefined,
    signal,
    onModule: (path) => {
      requireTrusted(path);
      say(plain(`Loading the module ${path}, which the run file names.`));
    },
    onStart: ({
      run,
      nats,
      dashboard,
      warnings,
      settings: { pace, paused, liveInput, controller, drivers, pricer },
    }) => {
      started = true;
      keepHeapSmall();
      warmUpSooner();
      warn(warnings);
      const reached = pace || paused || liveInput || [controller, drivers, pricer].includes('external');
      if (reached || dashboard) say(`Run id: ${run}`);
      if (reached && nats && flags.nats === undefined) say(`NATS: ${nats}`);
      address = dashboard;
      if (dashboard) say(`Dashboard: ${dashboard}`);
    },
    onProgress: ({ step, waitingFor, settings: now, mistakes }) => {
      warn(mistakes.warnings);
      const waiting = waitingFor && `${now.pace === null ? 'waiting' : 'covering'} for ${waitingFor}`;
      bar.update(step, plannedSteps(now), now.paused ? 'paused' : (waiting ?? ''));
    },
  })
    .catch((error) => {
      const resumable = started && error instanceof OperatingError && !(error instanceof InputError);
      throw resumable && !error.message.includes('mixfleet resume')
        ? new OperatingError(`${error.message.replace(/\.$/, '')}. ${carryOn}`)
        : error;
    })
    .finally(() => bar.close());
  printResult(flags.json, result, () => formatResult(result));
  warn(result.warnings);
  if (address && process.stdout.isTTY && !flags.json) await keepServing(file, address, host, signal);
}

async function keepServing(file: string, url: string, host: string | undefined, signal: AbortSignal): Promise<void> {
  const { serve } = await import('../api/serve.ts');
  const { stop } = await serve([file], { host, port: Number(new URL(url).port || 80) });
  say(`\nThe dashboard is still at ${url}. Press Ctrl-C to stop.`);
  await untilAborted(signal).finally(stop);
}

function defaultBus({ nats }: RunFlags): 'nats' | 'memory' {
  if (nats !== undefined || findNatsServer()) return 'nats';
  say(`No nats-server was found, so the services run inside this process. To give each its own, ${HOW_TO_INSTALL}.`);
  return 'memory';
}

import { existsSync, rmSync } from 'node:fs';
import * as z from 'zod';
import { type RunResult, resultOf } from '../analysis/run-result.ts';
import { type HttpOptions, requireServable } from '../services/dashboard/listen.ts';
import { requireNoWorld } from '../services/world/single-world.ts';
import { call, untilAnswered } from '../shared/bus/calls.ts';
import { inboxOf } from '../shared/bus/inbox-of.ts';
import { unusedSettingsIn } from '../shared/domain/unused-settings.ts';
import { InputError } from '../shared/errors.ts';
import { makeParentFolder } from '../shared/files.ts';
import { PROJECTOR_MEASURES, type RunStatus } from '../shared/protocol/endpoints.ts';
import type { Measures } from '../shared/protocol/measures.ts';
import { EXTERNAL, MODEL_ROLES, modulesIn } from '../shared/protocol/models.ts';
import type { Settings } from '../shared/scenario/settings.ts';
import { settle } from '../shared/store/run-file.ts';
import { lockRun } from '../shared/store/run-lock.ts';
import { leaveAddress } from './address-file.ts';
import type { ModelOptions } from './models.ts';
import type { PreparedRun } from './prepare-run.ts';
import { RunServices } from './run-services.ts';
import { onlyFor } from './start-service.ts';
import { openTransport, type Transport, type TransportOptions } from './transport.ts';
import { watchRun } from './watch-run.ts';

/** Where a run can be reached while it lasts. */
export interface Started {
  readonly run: string;
  /** The NATS server, with its credentials. */
  readonly nats: string | null;
  readonly dashboard: string | null;
  readonly settings: Settings;
  /** What is known to be doubtful before the first step, such as a setting that can have no effect. */
  readonly warnings: readonly string[];
}

export interface PlayOptions extends TransportOptions {
  /** Serve the dashboard while the run lasts. */
  readonly dashboard?: HttpOptions;
  /** Stops the run. The steps done so far stay in its file. */
  readonly signal?: AbortSignal;
  /** Hears of each module that a stored run names, before it is loaded. Throw to refuse it. */
  readonly onModule?: (path: string) => void;
  /** Called once the run can be reached, before its first step. */
  readonly onStart?: (started: Started) => void;
  /** Hears of each step, and of a service that keeps the run waiting. */
  readonly onProgress?: (status: RunStatus) => void;
}

/** The options that `run`, `resume` and `fork` share, for callers whom no compiler checks. */
export const PLAY_OPTIONS = {
  settings: z.looseObject({}).optional(),
  controller: z.unknown().optional(),
  drivers: z.unknown().optional(),
  pricer: z.unknown().optional(),
  bus: z.enum(['memory', 'nats']).optional(),
  nats: z.string().optional(),
  dashboard: z.strictObject({ host: z.string().optional(), port: z.int().min(0).max(65_535).optional() }).optional(),
  signal: z.instanceof(AbortSignal).optional(),
  onModule: z.function().optional(),
  onStart: z.function().optional(),
  onProgress: z.function().optional(),
} satisfies Record<keyof (PlayOptions & ModelOptions), z.ZodType>;

/** Writes a prepared run, starts its services, waits for its end, and stops them all, whatever happens. */
export async function playRun(file: string, prepared: PreparedRun, options: PlayOptions): Promise<RunResult> {
  const { run, scenario, settings, own, resumed } = prepared;
  const takesInput = settings.liveInput && !resumed?.ended;
  const inboxFolder = `${file}-inbox`;
  const failed = new AbortController();
  const signal = AbortSignal.any([failed.signal, ...(options.signal ? [options.signal] : [])]);
  if (options.dashboard) await requireServable(options.dashboard);
  if (settings.liveInput || existsSync(file)) requireFree(file);
  const isPrivate = options.bus === 'nats' && options.nats === undefined;
  const mayHaveInput = resumed && !resumed.ended && (resumed.settings.liveInput || takesInput);
  if (mayHaveInput && !(isPrivate && takesInput) && existsSync(inboxFolder)) {
    throw new InputError(
      `Live input may be waiting in ${inboxFolder}, which only a private server reads. Resume with --bus nats, no --nats and liveInput on, or delete that folder to drop the input.`,
    );
  }
  const transport = await openTransport(options, takesInput ? inboxFolder : undefined);
  const undo: (() => unknown)[] = [];
  let finished = false;
  try {
    await checkTransport(transport, prepared);
    if (takesInput) await checkInbox(transport, run);
    await prepared.write(file);
    undo.push(() => settle(file));
    if (takesInput) {
      const inbox = await inboxOf(transport.bus, run);
      await untilAnswered(() => (resumed ? inbox.open() : inbox.openEmpty()), { signal });
    }
    undo.push(leaveAddress(file, isPrivate ? transport.url : null));
    const dashboard =
      options.dashboard &&
      (await (
        await import('./dashboard.ts')
      ).openDashboard([file], onlyFor(file, transport.bus), options.dashboard, modulesIn(settings)));
    if (dashboard) undo.push(dashboard.stop);
    const warnings = [...(prepared.warnings ?? []), ...unusedSettingsIn([{ day: scenario, settings }])];
    options.onStart?.({ run, nats: transport.url, dashboard: dashboard?.url ?? null, settings, warnings });

    const services = new RunServices(transport, { run, file, ...own }, (error) => failed.abort(error));
    undo.push(() => services.stop());
    await services.start(settings, signal);
    const status = await watchRun(transport.bus, run, signal, (latest) => {
      services.follow(latest);
      options.onProgress?.(latest);
    });
    const ask = (): Promise<{ measures: Measures }> =>
      call(transport.bus, run, PROJECTOR_MEASURES, { throughSeq: status.lastSeq });
    const { measures } = await untilAnswered(ask, { signal });
    finished = true;
    return resultOf(file, { ...status, scenario, ended: true }, measures);
  } finally {
    try {
      for (const step of undo.reverse()) await step();
    } finally {
      await transport.close();
    }
    if (finished) rmSync(inboxFolder, { recursive: true, force: true });
  }
}

/** A private server must not open the inbox of a twin that is running, and cannot open one in a read-only folder. */
function requireFree(file: string): void {
  makeParentFolder(file);
  const unlock = lockRun(file);
  unlock();
}

async function checkInbox({ bus }: Transport, run: string): Promise<void> {
  const { withJetStream } = await import('../shared/bus/jetstream-trouble.ts');
  const inbox = await inboxOf(bus, run);
  await withJetStream(bus, 'Live input', () => inbox.check(), 'Or pass --set liveInput=false.');
}

async function checkTransport({ bus, url }: Transport, { run, settings, own }: PreparedRun): Promise<void> {
  const external = MODEL_ROLES.find((role) => settings[role] === EXTERNAL && !own[role]);
  if (external && url === null) {
    throw new InputError(`With ${external} set to external, another program must reach the run. Pass --nats URL.`);
  }
  if (url !== null) await requireNoWorld(bus, run);
}

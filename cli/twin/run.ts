import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { controllerNamed } from '../../services/controller/catalogue.ts';
import { driverModelNamed } from '../../services/drivers/catalogue.ts';
import { newRunId, openingEvents } from '../../services/world/start.ts';
import { requireWritable } from '../../shared/files.ts';
import { type Controller, checkModel, type DriverModel } from '../../shared/protocol/models.ts';
import { loadScenario } from '../../shared/scenario/built-in.ts';
import { parseScenario } from '../../shared/scenario/file.ts';
import { resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { createRunFile, startWith } from '../../shared/store/run-file.ts';
import { validate } from '../../shared/validate.ts';
import { type ConductOptions, conduct } from './conduct.ts';
import { type RunResult, resultOf } from './result.ts';
import { openTransport, type TransportOptions } from './transport.ts';

export interface RunOptions extends TransportOptions, ConductOptions {
  /** A built-in name, the path of a scenario file, or a scenario. */
  readonly scenario: string | Scenario;
  /** These override the scenario's own. */
  readonly settings?: Partial<Settings>;
  /** A built-in controller's name, or your own controller. */
  readonly controller?: string | Controller;
  /** A built-in driver model's name, or your own model. */
  readonly drivers?: string | DriverModel;
  /** The run file to write. Without it the log is discarded at the end. */
  readonly out?: string;
  /** Replace `out` if it exists. */
  readonly force?: boolean;
}

const optionsSchema = z.strictObject({
  scenario: z.unknown().nonoptional(),
  settings: z.looseObject({}).optional(),
  controller: z.unknown().optional(),
  drivers: z.unknown().optional(),
  out: z.string().min(1).optional(),
  force: z.boolean().optional(),
  bus: z.enum(['memory', 'nats']).optional(),
  nats: z.string().optional(),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress: z.function().optional(),
} satisfies Record<keyof RunOptions, z.ZodType>);

/** Runs a scenario to its end and returns the measures. */
export async function run(options: RunOptions): Promise<RunResult> {
  validate(optionsSchema, options, 'Options of run');
  const force = options.force ?? false;
  if (options.out !== undefined) requireWritable(options.out, force);
  const scenario =
    typeof options.scenario === 'string' ? loadScenario(options.scenario) : parseScenario(options.scenario);
  const controller = ownModel('controller', options.controller);
  const drivers = ownModel('drivers', options.drivers);
  const settings = resolveSettings(scenario, {
    ...options.settings,
    controller: controller?.name ?? (options.controller as string | undefined) ?? options.settings?.controller,
    drivers: drivers?.name ?? (options.drivers as string | undefined) ?? options.settings?.drivers,
  });
  if (!controller) await controllerNamed(settings.controller);
  if (!drivers) await driverModelNamed(settings.drivers);

  const transport = await openTransport(options);
  const scratch = options.out === undefined ? mkdtempSync(join(tmpdir(), 'mixfleet-run-')) : '';
  try {
    const file = options.out ?? join(scratch, 'run.db');
    const id = newRunId();
    await createRunFile(file, force, startWith(openingEvents(id, scenario, settings, new Date())));
    const { status, measures } = await conduct(transport, { run: id, file, controller, drivers }, options);
    return resultOf(options.out ?? null, { ...status, scenario, settings, ended: true }, measures);
  } finally {
    await transport.close();
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}

function ownModel<M>(role: 'controller' | 'drivers', given: string | M | undefined): M | undefined {
  if (given === undefined || typeof given === 'string') return undefined;
  checkModel(role, given, `The ${role} option`);
  return given;
}

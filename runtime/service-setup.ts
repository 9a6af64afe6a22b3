import { existsSync } from 'node:fs';
import { runId } from '../shared/domain/events.ts';
import { InputError } from '../shared/errors.ts';
import { isModelRole, type ModelRole, type Models } from '../shared/protocol/models.ts';
import type { Settings } from '../shared/scenario/settings.ts';
import { validate } from '../shared/validate.ts';
import type { ServiceName, ServiceSetup } from './start-service.ts';

const DASHBOARD_PORT = 8080;

export interface SetupOptions {
  readonly run?: string;
  readonly file?: string;
  readonly scenario?: string;
  readonly settings: Partial<Settings>;
  readonly host: string;
  readonly port?: number;
}

export function readsFile(name: ServiceName): boolean {
  return name === 'world' || name === 'projector' || name === 'dashboard';
}

/** Checks a service's options, loads the model that they name, and writes the world's run file if it is to be new. */
export async function setUp(
  name: ServiceName,
  options: SetupOptions,
  note?: (text: string) => void,
): Promise<ServiceSetup> {
  refuseIdleOptions(name, options);
  const { file, scenario, settings, host, port = DASHBOARD_PORT } = options;
  const setup = { run: options.run === undefined ? '*' : validate(runId, options.run, '--run'), file };
  if (isModelRole(name) && settings[name]) return { ...setup, [name]: await modelNamed(name, settings[name]) };
  if (name === 'dashboard') return { ...setup, http: { host, port } };
  if (file === undefined || scenario === undefined) return setup;
  if (existsSync(file)) note?.(`${file} exists, so its run goes on with its own id, scenario and settings.`);
  else await (await import('./prepare-run.ts')).createRun({ scenario, settings, out: file, runId: options.run });
  return setup;
}

/** Loads the code of that role only. */
export async function modelNamed(role: ModelRole, name: string): Promise<Models[ModelRole]> {
  if (role === 'drivers') return (await import('../services/drivers/catalogue.ts')).driverModelNamed(name);
  if (role === 'pricer') return (await import('../services/controller/pricing/catalogue.ts')).pricerNamed(name);
  return (await import('../services/controller/catalogue.ts')).controllerNamed(name);
}

function refuseIdleOptions(name: ServiceName, { file, scenario, settings, port }: SetupOptions): void {
  if (readsFile(name) && file === undefined)
    throw new InputError(`The ${name} service needs a run file. Pass --file RUN.db.`);
  if (scenario !== undefined && name !== 'world') throw new InputError('--scenario is for the world service. Drop it.');
  if (port !== undefined && name !== 'dashboard') {
    throw new InputError('--port is for the dashboard service. For health and metrics, pass --metrics-port.');
  }
  const idle = Object.keys(settings).find((key) => key !== name);
  if (idle && scenario === undefined) {
    throw new InputError(
      `The ${name} service takes ${idle} from the run. Set it for a new run with "service world --scenario", or change it with "mixfleet swap".`,
    );
  }
}

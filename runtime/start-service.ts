import type { HttpOptions } from '../services/dashboard/listen.ts';
import type { Bus } from '../shared/bus/bus.ts';
import { unreachable } from '../shared/errors.ts';
import type { Lane } from '../shared/protocol/lanes.ts';
import { MODEL_ROLES, type Models } from '../shared/protocol/models.ts';

export const SERVICE_NAMES = ['demand', 'drivers', 'controller', 'pricer', 'projector', 'world', 'dashboard'] as const;
export type ServiceName = (typeof SERVICE_NAMES)[number];

export interface Stoppable {
  stop(): void | Promise<void>;
}

export interface ServiceSetup extends Partial<Models> {
  /** The run to serve, or `*` for all. The world and the projector serve the run in their file. */
  readonly run: string;
  readonly file?: string;
  /** Set on NATS, except for a service that its operator gave a model: that is a plug-in. */
  readonly lane?: Lane;
  readonly http?: HttpOptions;
}

/** A service that its operator gave a model is a plug-in, and has no lane. */
export function inLaneUnlessPlugIn(setup: ServiceSetup, lane: Lane): ServiceSetup {
  return { ...setup, lane: MODEL_ROLES.some((role) => setup[role]) ? undefined : lane };
}

/** Starts a service in this process. Each loads its own code only. */
export async function startService(name: ServiceName, bus: Bus, setup: ServiceSetup): Promise<Stoppable> {
  const { run, lane, drivers, controller, pricer, http = {} } = setup;
  // Whoever sets up a service that reads a run file has made sure that one is named.
  const file = setup.file as string;
  switch (name) {
    case 'demand':
      return (await import('../services/demand/service.ts')).startDemand(bus, run, lane);
    case 'drivers':
      return (await import('../services/drivers/service.ts')).startDrivers(bus, run, drivers, lane);
    case 'controller':
      return (await import('../services/controller/service.ts')).startController(bus, run, controller, lane);
    case 'pricer':
      return (await import('../services/controller/pricing/service.ts')).startPricer(bus, run, pricer, lane);
    case 'projector':
      return (await import('../services/projector/service.ts')).startProjector(bus, file);
    case 'world':
      return (await import('../services/world/service.ts')).startWorld(bus, file, lane);
    case 'dashboard':
      return (await import('./dashboard.ts')).openDashboard([file], onlyFor(file, bus), http);
    default:
      return unreachable(name);
  }
}

/** A dashboard's forks run in processes of their own, on no bus that it could share. */
export function onlyFor(ownFile: string, bus: Bus): (file: string) => Promise<Bus | null> {
  return async (file) => (file === ownFile ? bus : null);
}

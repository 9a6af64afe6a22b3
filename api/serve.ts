import { addressOf } from '../runtime/address-file.ts';
import { openDashboard } from '../runtime/dashboard.ts';
import type { HttpOptions } from '../services/dashboard/listen.ts';
import type { Dashboard } from '../services/dashboard/service.ts';
import type { Bus } from '../shared/bus/bus.ts';
import { connectNats } from '../shared/bus/nats-bus.ts';
import { requireTables } from '../shared/store/derived-tables.ts';
import { requireUnaltered } from '../shared/store/fold-log.ts';
import { readRunFile } from '../shared/store/run-file.ts';

export interface ServeOptions extends HttpOptions {
  /** The NATS server of those runs that are under way on one that is not private. */
  readonly nats?: string;
}

/** Serves the dashboard for run files, finished or under way, until it is stopped. */
export async function serve(files: readonly string[], { nats, host, port }: ServeOptions = {}): Promise<Dashboard> {
  for (const file of files) {
    readRunFile(file, (database) => {
      requireUnaltered(database);
      requireTables(database);
    });
  }
  const given = nats === undefined ? null : await connectNats(nats);
  /** By file. A resumed run has a new private server. */
  const found = new Map<string, { url: string; bus: Promise<Bus | null> }>();
  const reach = async (file: string): Promise<Bus | null> => {
    const url = addressOf(file);
    if (url === undefined) return given;
    const known = found.get(file);
    if (known?.url === url) return known.bus;
    const bus = connectNats(url).catch(() => null);
    found.set(file, { url, bus });
    await (await known?.bus)?.close();
    return bus;
  };
  const disconnect = (): Promise<unknown> =>
    Promise.all([given, ...[...found.values()].map(({ bus }) => bus)].map(async (bus) => (await bus)?.close()));
  try {
    const dashboard = await openDashboard(files, reach, { host, port });
    return { url: dashboard.url, stop: () => dashboard.stop().finally(disconnect) };
  } catch (error) {
    await disconnect();
    throw error;
  }
}

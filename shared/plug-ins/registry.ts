// This process's models in files. The code that runs them is loaded only when there is one.
import type { ModelRole } from '../protocol/models.ts';
import type { PlugIn } from './plug-in.ts';

const plugIns = new Map<string, PlugIn>();
let ending: Error | undefined;

export async function plugInFor(role: ModelRole, path: string): Promise<PlugIn> {
  const key = `${role} ${path}`;
  if (!plugIns.has(key)) {
    const { PlugIn } = await import('./plug-in.ts');
    if (!plugIns.has(key)) plugIns.set(key, new PlugIn(role, path));
  }
  if (ending) throw ending;
  return plugIns.get(key) as PlugIn;
}

/** All of them, as a swap may leave a run's last question with a model that it no longer uses. */
export function plugInsOf(role: string): PlugIn[] {
  return [...plugIns.values()].filter((plugIn) => plugIn.role === role);
}

/** For a process that is about to end. Whoever waits for a model, or asks for one later, gets the reason. */
export async function endPlugIns(reason: Error): Promise<void> {
  ending ??= reason;
  await Promise.all([...plugIns.values()].map((plugIn) => plugIn.end(reason)));
}

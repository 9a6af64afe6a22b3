// A run's first event holds its whole scenario. The command, the world and the projector all need that, and in one
// process they share it, for as long as any of them holds it.
import type { EventOf } from '../domain/events.ts';

type Start = EventOf<'RunStarted'>;

let last: { checksum: string; scenario: WeakRef<Start['scenario']>; rest: Omit<Start, 'scenario'> } | undefined;

export function rememberStart(checksum: string, { scenario, ...rest }: Start): void {
  last = { checksum, scenario: new WeakRef(scenario), rest: structuredClone(rest) };
}

/** The event with this checksum, if it was the last to be written or read. */
export function recallStart(checksum: string): Start | undefined {
  const scenario = last?.checksum === checksum && last.scenario.deref();
  return last && scenario ? { ...structuredClone(last.rest), scenario } : undefined;
}

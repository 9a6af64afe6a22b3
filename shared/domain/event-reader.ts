import type { EventOf, WorldEvent } from './events.ts';
import type { WorldState } from './state.ts';

type EventType = WorldEvent['type'];

/**
 * What to make of each type of event, given the state before it. Every type must be named, if only in `ignoring`, so a
 * new event does not compile until each reader has decided about it.
 */
export type EventReader<R = void> = { readonly [T in EventType]: (event: EventOf<T>, state: WorldState) => R };

export function ignoring<T extends EventType>(...types: T[]): Record<T, () => undefined> {
  return Object.fromEntries(types.map((type) => [type, () => undefined])) as Record<T, () => undefined>;
}

export function readEvent<R>(reader: EventReader<R>, event: WorldEvent, state: WorldState): R {
  return (reader[event.type] as (event: WorldEvent, state: WorldState) => R)(event, state);
}

import { TIMING_SETTINGS } from '../scenario/settings.ts';
import type { WorldEvent } from './events.ts';

/** Something that happened to a run, as opposed to in it. */
export interface Mark {
  readonly step: number;
  readonly kind: 'swap' | 'restart' | 'fallback' | 'fork';
  readonly text: string;
}

export const MARKED_EVENTS = [
  'SettingsChanged',
  'WorldResumed',
  'ServiceReturned',
  'FallbackUsed',
  'RunForked',
] as const;

export function markOf(step: number, event: WorldEvent): Mark | undefined {
  switch (event.type) {
    case 'SettingsChanged': {
      const changes = Object.entries(event.settings).filter(([key]) => !TIMING_SETTINGS.includes(key));
      if (changes.length === 0) return undefined;
      return { step, kind: 'swap', text: changes.map(([key, value]) => `${key} = ${value}`).join(', ') };
    }
    case 'WorldResumed':
      return { step, kind: 'restart', text: 'The world restarted' };
    case 'ServiceReturned':
      return { step, kind: 'restart', text: `The ${event.service} service came back` };
    case 'FallbackUsed':
      return { step, kind: 'fallback', text: `Fallback for ${event.turn}: ${event.why}` };
    case 'RunForked':
      return { step, kind: 'fork', text: `Forked from ${event.parent}` };
    default:
      return undefined;
  }
}

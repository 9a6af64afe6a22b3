import type { Measures } from './measures.ts';

/** False for a share of no requests, or a wait of no passengers. Those are stored as 0, and shown as none. */
export function hasValue(measures: Measures, name: keyof Measures): boolean {
  if (name === 'acceptanceRate') return measures.requests > 0;
  return !name.endsWith('WaitMinutes') || measures.served > 0;
}

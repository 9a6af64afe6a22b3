import * as z from 'zod';
import { perObject } from '../collections.ts';
import { didYouMean } from '../errors.ts';
import type { Endpoint } from './endpoints.ts';

/** A run warns of no more than this, as a model might make up keys without end. */
export const MOST_UNKNOWN_KEYS = 20;
const LONGEST_KEY = 60;
/** A reply has these beside its decision. */
const ENVELOPE = ['run', 'step', 'by'];

type Fields = Readonly<Record<string, unknown>>;

/** An object's keys, each with those of the objects that it holds. Null where there are none to check, as in a memo. */
type Keys = ReadonlyMap<string, Keys | null>;

const keysOf = perObject((schema: z.core.$ZodType): Keys | null => {
  if (schema instanceof z.ZodOptional) return keysOf(schema.unwrap());
  if (schema instanceof z.ZodArray) return keysOf(schema.element);
  if (!(schema instanceof z.ZodObject)) return null;
  return new Map(Object.entries(schema.shape).map(([key, inner]) => [key, keysOf(inner)]));
});

/** A warning for each key, at any depth, that the world drops from a valid reply to a turn. */
export function unknownKeyWarnings({ decision }: Pick<Endpoint, 'decision'>, reply: unknown): string[] {
  if (!decision) return [];
  const warnings = new Map<string, string>();
  const visit = (fields: Fields, keys: Keys, place: string): void => {
    for (const key in fields) {
      const inner = keys.get(key);
      if (inner === null) continue;
      const value = fields[key];
      if (value === undefined || (place === '' && ENVELOPE.includes(key))) continue;
      if (!inner) note(place, key.slice(0, LONGEST_KEY), keys);
      else if (Array.isArray(value)) {
        const inList = `${place}${key}[].`;
        for (const each of value) visit(each, inner, inList);
      } else visit(value as Fields, inner, `${place}${key}.`);
    }
  };
  const note = (place: string, key: string, keys: Keys): void => {
    const path = place + key;
    if (warnings.has(path) || warnings.size === MOST_UNKNOWN_KEYS) return;
    const sent = `"${(reply as Fields).by}" sent the unknown key ${JSON.stringify(path)} in ${decision.turn}`;
    warnings.set(path, `${sent}, which is ignored. ${didYouMean(key, [...keys.keys()])}`.trim());
  };
  visit(reply as Fields, keysOf(decision.schema) as Keys, '');
  return [...warnings.values()];
}

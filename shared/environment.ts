import { readFileSync } from 'node:fs';
import { InputError, messageOf } from './errors.ts';

/** The variable NAME, or else the content of the file that NAME_FILE names. */
export function secretFrom(name: string, env: NodeJS.ProcessEnv = process.env): string | undefined {
  return env[name] || fileNamedBy(`${name}_FILE`, env)?.trim();
}

export function fileNamedBy(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const path = env[name];
  if (!path) return undefined;
  try {
    const text = readFileSync(path, 'utf8');
    if (text.trim() === '') throw new Error('it is empty');
    return text;
  } catch (error) {
    throw new InputError(`Cannot use the file that ${name} names: ${messageOf(error)}. Correct or unset ${name}.`);
  }
}

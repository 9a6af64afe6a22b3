import { InputError } from '../shared/errors.ts';

const VARIABLE = 'MIXFLEET_TRUSTED_MODULES';

/** The environment of a command that may load only these modules on a run file's word. */
export function trustingOnly(modules: readonly string[]): NodeJS.ProcessEnv {
  return { ...process.env, [VARIABLE]: JSON.stringify(modules) };
}

export function requireTrusted(path: string): void {
  const trusted = process.env[VARIABLE];
  if (trusted === undefined || JSON.parse(trusted).includes(path)) return;
  throw new InputError(
    `This run uses the module ${path}, and the dashboard runs no code that a file names. Choose a built-in model for the fork or, if you trust the module, use "mixfleet fork".`,
  );
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { endChild } from '../../runtime/end-child.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { HAS_GROUPS, killGroup } from '../../shared/plug-ins/process-group.ts';

export interface Program {
  /** Resolves with a sentence on how it ended. */
  readonly ended: Promise<string>;
  stop(): Promise<void>;
}

/** Starts the author's command, with no shell. What it prints goes to standard error. */
export async function startProgram([file, ...args]: readonly string[], url: string): Promise<Program> {
  const env = { ...process.env, NATS_URL: url };
  // In a group of its own, so that what a wrapper such as npx starts is stopped with it.
  const child = spawn(file, args, { env, stdio: ['ignore', 2, 2], detached: HAS_GROUPS });
  await once(child, 'spawn').catch((error) => {
    throw new InputError(`Cannot start "${file}": ${messageOf(error)}. Give the program and its arguments after --.`);
  });
  return {
    ended: once(child, 'exit').then(
      ([code, signal]) => `the program ended with ${signal ?? `exit code ${code}`} before it answered.`,
    ),
    async stop() {
      await endChild(child);
      if (HAS_GROUPS) killGroup(child);
    },
  };
}

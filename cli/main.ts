#!/usr/bin/env node
import { Console } from 'node:console';
import { CommanderError } from 'commander';
import { codeOf, InputError, OperatingError } from '../shared/errors.ts';
import { endPlugIns } from '../shared/plug-ins/registry.ts';
import { plain, say } from './output.ts';
import { buildProgram } from './program.ts';

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
}

// A library may print, and standard output holds the result alone.
globalThis.console = new Console(process.stderr);

try {
  await buildProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof OperatingError) {
    say(`error: ${plain(error.message)}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  } else throw error;
} finally {
  await endPlugIns(new OperatingError('The command has ended.'));
}

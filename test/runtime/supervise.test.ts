import { spawn } from 'node:child_process';
import { expect, test } from 'vitest';
import { supervise } from '../../runtime/supervise.ts';

test('a process that keeps crashing is given up on, with its last words', async () => {
  let starts = 0;
  const start = () => {
    starts++;
    return { child: spawn(process.execPath, ['-e', 'process.exit(3)']), askedToStop: false, lastWords: 'no luck' };
  };
  const error = await new Promise((onFailure) => supervise({ title: 'It', start, needed: () => true, onFailure }));
  expect([error.message, starts]).toEqual(['It crashed 4 times in a row: no luck', 4]);
});

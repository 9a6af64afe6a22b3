import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError, replay, run } from '../../../index.ts';
import { cli } from '../../support/cli.ts';
import { tempFolder } from '../../support/folders.ts';
import { lineCity } from '../../support/line-city.ts';

const scenario = lineCity();
const nothing = { assignments: [], moves: [] };

test('a controller gets its last memo back', async () => {
  const memos = [];
  const decide = ({ step, memo }) => {
    memos.push(memo);
    return step === 2 ? nothing : { ...nothing, memo: { step } };
  };
  await run({ scenario, controller: { name: 'learner', decide } });
  expect(memos).toEqual([null, { step: 0 }, { step: 1 }, { step: 1 }, { step: 3 }]);
});

test('a controller that throws is named, and the steps before it are kept', async () => {
  const out = join(tempFolder(), 'run.db');
  const decide = ({ step }) => {
    if (step === 3) throw new Error('out of ideas');
    return nothing;
  };
  await expect(run({ scenario, out, controller: { name: 'quitter', decide } })).rejects.toThrow(
    /"quitter".*step 3: out of ideas/,
  );
  expect(await replay(out)).toMatchObject({ finished: false, steps: 3 });
});

test('a decision of the wrong shape names what is missing', async () => {
  const controller = { name: 'terse', decide: () => ({ assignments: [] }) };
  await expect(run({ scenario, controller })).rejects.toThrow(/moves is missing/);
});

test.each([
  [{ controller: { name: 'lazy' } }, /controller option.*decide/],
  [{ drivers: { name: 'lazy' } }, /drivers option.*accept/],
  [{ setings: {} }, /"setings".*Did you mean "settings"/],
])('the library refuses %j', async (options, message) => {
  const running = run({ scenario, ...options });
  await expect(running).rejects.toThrow(InputError);
  await expect(running).rejects.toThrow(message);
});

test("a module's printing stays out of the result, and its failure gives the line and the way on", async () => {
  const cwd = tempFolder();
  const lines = [
    "export default { name: 'chatty', accept({ step }) { console.log('thinking');",
    "if (step === 2) throw new Error('boom');",
    'return { assignments: [] }; } };',
  ];
  writeFileSync(join(cwd, 'mine.mjs'), lines.join('\n'));
  const flags = ['--drivers', './mine.mjs', '--controller', 'greedy', '--bus', 'memory', '--out', 'run.db', '--json'];
  const { code, stdout, stderr } = await cli(['run', 'small', ...flags], { cwd });
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/thinking.*boom \(mine.mjs, line 2\).*mixfleet resume run.db/s);
});

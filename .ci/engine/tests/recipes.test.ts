// Runs the commands of docs/deploy.md as they are written there.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replay } from '../../../index.ts';
import { blocksOf } from '../../../scripts/doc-code.mjs';
import { CHECKOUT } from '../paths.ts';
import { type Clone, clone } from './clone.ts';
import { ask, decidedBy, finished, PATIENTLY, statusOf, stepsOf } from './twin.ts';

const TOKENS = 'docker compose exec world cat /secrets/nats-token /secrets/http-token';

/** The first block of commands after these words. */
function recipe(words: string): string {
  const [, rest = ''] = readFileSync(join(CHECKOUT, 'docs', 'deploy.md'), 'utf8').split(words);
  const [block] = rest.match(/(^ {4}.*\n)+/m) ?? expect.fail(`The manual has no commands after "${words}".`);
  return block.replace(/^ {4}/gm, '');
}

function importCity({ sh }: Clone, until: string): void {
  const flags = `--date 2024-03-14 --from 07:00 --to ${until} --name "Our city" --out city.json`;
  sh(`node "${join(CHECKOUT, 'dist', 'cli', 'main.js')}" import examples/trips.csv.gz ${flags}`);
}

async function copiesOut(user: Clone, run: string, file: string): Promise<void> {
  const lines = recipe('**Getting the run file out.**').replaceAll('twin', run).replaceAll('run.db', file);
  const [stop, status, copy] = lines.split('\n');
  user.sh(stop);
  await expect.poll(() => JSON.parse(user.sh(status)).phase, PATIENTLY).toBe('finished');
  user.sh(copy);
  const { step, stateHash } = statusOf(user, run);
  expect(await replay(join(user.folder, file))).toMatchObject({ finished: true, steps: step, stateHash });
}

test('the first commands, getting the file out, and a new run with the same tokens', async () => {
  const user = await clone();
  // Typed at once, as they stand.
  user.sh(recipe('## Docker Compose'));
  await decidedBy(user, 'twin', { controller: 'greedy' });
  expect(statusOf(user, 'twin').settings).toMatchObject({ pace: 60, steps: 100_000 });
  await copiesOut(user, 'twin', 'run.db');

  const tokens = user.sh(TOKENS);
  user.sh(recipe('**A new run, with the same tokens.**'));
  await decidedBy(user, 'monday', { controller: 'stackelberg' });
  expect(user.sh(TOKENS)).toBe(tokens);
  expect(user.sh('docker compose exec world ls /data').split('\n')).toEqual(
    expect.arrayContaining(['run.db', 'monday.db']),
  );
});

test('your own scenario ends with its records, and then your own drivers decide', async () => {
  const user = await clone();
  importCity(user, '07:15');
  user.sh(recipe('**Your own scenario,**'));
  const { step, steps } = await finished(user, 'city');
  expect(step).toBe(steps);
  expect(ask(user, 'city', 'city')).toMatchObject({ name: 'Our city' });

  user.sh(recipe('**Your own drivers.**'));
  await decidedBy(user, 'mine', { drivers: 'Choosy' });
});

test('your own scenario and drivers together', async () => {
  const user = await clone();
  importCity(user, '12:00');
  mkdirSync(join(user.folder, 'model'));
  const [model] = blocksOf(join(CHECKOUT, 'docs', 'python.md'), 'python');
  const [, drivers] = model.match(/^class (\w+)/m) ?? expect.fail('The manual has no model.');
  writeFileSync(join(user.folder, 'model', 'mine.py'), model);
  user.sh(recipe('**Your own scenario and drivers together,**'));
  await decidedBy(user, 'city', { drivers });
  user.sh('docker compose down && docker compose up -d --wait');
  user.sh('docker compose exec controller mixfleet swap --run city --controller greedy');
  await decidedBy(user, 'city', { controller: 'greedy', drivers });
  await copiesOut(user, 'city', 'city.db');
});

test('a program in another image decides for the drivers', async () => {
  const user = await clone();
  const settings = [
    'COMPOSE_FILE=docker-compose.yml:examples/compose/own-drivers.yml',
    'MIXFLEET_SCENARIO=small',
    "MIXFLEET_SETTINGS='--pace 120 --fleet 50 --open-end --drivers external'",
  ];
  writeFileSync(join(user.folder, '.env'), settings.join('\n'));
  user.sh('docker compose up -d');
  await decidedBy(user, 'twin', { drivers: 'python-nearest' });
  expect(stepsOf(user, 'twin').map(({ drivers }) => drivers)).not.toContain('strategic');
});

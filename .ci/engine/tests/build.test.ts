import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { clone } from './clone.ts';

test('the build fails if .dockerignore lets in setup.mjs alone of the scripts', async () => {
  const { folder, attempt } = await clone();
  const file = join(folder, '.dockerignore');
  writeFileSync(file, readFileSync(file, 'utf8').replace('!scripts\n', '!scripts/setup.mjs\n'));
  const { status, stderr } = attempt('docker compose build');
  expect(stderr).toMatch(/Cannot find module '\/app\/scripts\/fetch-server.mjs'.*error: Dockerfile:\d+ failed/s);
  expect(status).toBe(1);
});

test('the build fails on a new imported file that the context lacks', async () => {
  const { folder, attempt } = await clone();
  mkdirSync(join(folder, 'plugins'));
  writeFileSync(join(folder, 'plugins', 'new.ts'), 'export {};');
  appendFileSync(join(folder, 'cli', 'main.ts'), "import '../plugins/new.ts';\n");
  const { status, stderr } = attempt('docker compose build');
  expect(stderr).toMatch(/Could not resolve "..\/plugins\/new.ts".*error: Dockerfile:\d+ failed/s);
  expect(status).toBe(1);
});

test('a key of the compose file that is not enacted is a failure', async () => {
  const { folder, attempt } = await clone();
  writeFileSync(join(folder, 'more.yml'), 'services: { world: { working_dir: /tmp } }');
  const { status, stderr } = attempt('docker compose -f docker-compose.yml -f more.yml up -d');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot enact.*working_dir/s)]);
});

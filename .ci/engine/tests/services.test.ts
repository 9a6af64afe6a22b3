import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { replay } from '../../../index.ts';
import { connectNats } from '../../../shared/bus/nats-bus.ts';
import { type Clone, clone } from './clone.ts';
import { finished, PATIENTLY, statusOf, stepsOf } from './twin.ts';

const SERVICES = ['world', 'demand', 'drivers', 'controller', 'pricer', 'projector', 'dashboard'];

/** The status and the text of a route of the world's metrics port, which only the containers can reach. */
function askWorld({ sh }: Clone, route: string): string {
  const script = `fetch("http://world:9464/${route}").then(async (reply) => console.log(reply.status, await reply.text()))`;
  return sh(`docker compose exec demand node -e '${script}'`);
}

const exitCodeOf = ({ sh }: Clone, service: string): number =>
  Number(sh(`docker compose ps --all --format '{{.ExitCode}}' ${service}`));

test('a twin asks for its tokens, runs to its end through a kill of everything, and stops cleanly', async () => {
  const user = await clone();
  const settings = "MIXFLEET_SCENARIO=small\nMIXFLEET_SETTINGS='--pace 120 --fleet 50 --steps 30 --set paused=true'";
  writeFileSync(join(user.folder, '.env'), settings);
  user.sh('docker compose up -d --wait');
  const post = (route: string, body: unknown, token: string): number => {
    const request = `-H 'Authorization: Bearer ${token}' -d '${JSON.stringify(body)}' ${user.url}/api/runs/twin/${route}`;
    return Number(user.sh(`curl --silent --output /dev/null --write-out '%{http_code}' ${request}`));
  };

  await expect(connectNats(`127.0.0.1:${user.natsPort}`)).rejects.toThrow(/Authorization/);
  const token = user.sh('docker compose exec world cat /secrets/http-token').trim();
  const go = { settings: { paused: false } };
  expect([post('control', go, 'guess'), post('control', go, token)]).toEqual([401, 200]);
  await expect.poll(() => statusOf(user, 'twin').step, PATIENTLY).toBeGreaterThan(2);
  expect(post('control', { settings: { paused: true } }, token)).toBe(200);
  expect(post('inputs', { type: 'shift', id: 'before-crash', vehicle: 40, onShift: false }, token)).toBe(202);
  expect(statusOf(user, 'twin').step).toBeLessThan(30);
  user.sh('docker compose kill');
  expect(exitCodeOf(user, 'world')).toBe(137);

  user.sh('docker compose up -d --wait');
  expect(post('control', go, token)).toBe(200);
  await finished(user, 'twin');
  await expect.poll(() => stepsOf(user, 'twin'), PATIENTLY).toHaveLength(30);
  expect(askWorld(user, 'metrics')).toContain('mixfleet_steps_done{service="world"} 30');
  user.sh('docker compose cp world:/data/run.db . && docker compose stop');
  for (const service of SERVICES) {
    const log = user.sh(`docker compose logs ${service}`).trim().split('\n');
    expect(log.map((line) => JSON.parse(line.slice(line.indexOf('|') + 1)).msg)).toContain('Stopped.');
    expect(exitCodeOf(user, service), service).toBe(0);
  }
  const file = join(user.folder, 'run.db');
  expect(await replay(file)).toMatchObject({ finished: true, steps: 30 });
  const database = new Database(file, { readonly: true });
  expect(database.prepare('SELECT id FROM inputs').all()).toEqual([{ id: 'before-crash' }]);
  expect(database.prepare('SELECT step FROM steps').all()).toHaveLength(30);
  database.close();
});

test('a bad scenario leaves the world up and unhealthy, in a container that holds the last stage alone', async () => {
  const user = await clone();
  user.sh('MIXFLEET_SCENARIO=singapor docker compose up -d');
  await expect.poll(() => user.sh('docker compose logs world'), PATIENTLY).toMatch(/Did you mean .*singapore/);
  expect(askWorld(user, 'healthz')).toMatch(/^503 .*Did you mean .*singapore/);

  const inWorld = (script: string): string => user.sh(`docker compose exec world sh -c '${script}'`).trim();
  expect(inWorld('id -u')).toBe('1000');
  expect(inWorld('ls /app').split('\n')).toEqual(['LICENSE', 'dist', 'node_modules', 'package.json', 'python']);
  expect(inWorld('command -v g++ || ls /app/node_modules/typescript || echo neither')).toBe('neither');
  expect(inWorld('for at in /home/node /secrets /data /tmp; do touch $at/x && echo $at; done')).toBe('/data\n/tmp');

  user.sh('docker compose stop');
  expect(exitCodeOf(user, 'world')).toBe(2);
});

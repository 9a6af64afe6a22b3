import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { replay } from '../../index.ts';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';
import { connectNats } from '../../shared/bus/nats-bus.ts';
import { cli, startCli } from '../support/cli.ts';
import { freePorts, serverWith } from '../support/deployment.ts';
import { tempFolder } from '../support/folders.ts';
import { stepsIn } from '../support/kills.ts';
import { query } from '../support/run-file.ts';

const PATIENTLY = { timeout: 60_000, interval: 200 };

function composeFile(variables = {}) {
  const text = readFileSync(join(PACKAGE_ROOT, 'docker-compose.yml'), 'utf8');
  return parse(
    text.replace(/\$\{(\w+):-([^}]*)\}/g, (_, name, fallback) => variables[name] ?? fallback),
    { merge: true },
  );
}

/** The file's services, with folders for their volumes, loopback for their hosts, and free ports for their own. */
async function onThisMachine(variables) {
  const { services, volumes } = composeFile(variables);
  const folders = Object.fromEntries(Object.keys(volumes).map((name) => [name, tempFolder()]));
  const [nats, monitoring, http, ...metrics] = await freePorts(3 + Object.keys(services).length);
  const local = Object.entries(services).map(([name, service], index) => {
    const ports = { 4222: nats, 8222: monitoring, 8080: http, 9464: metrics[index] };
    const mounts = Object.fromEntries(
      service.volumes.map((each) => each.split(':')).map(([from, to]) => [to, folders[from]]),
    );
    const localise = (word) =>
      String(word ?? '')
        .replace(/\b(4222|8222|8080|9464)\b/g, (port) => ports[port])
        .replace(/0\.0\.0\.0|(?<=\/\/)nats(?=:)/, '127.0.0.1')
        .replace(/^\/(?!dev\/)\w+/, (folder) => mounts[folder] ?? expect.fail(`${name} does not mount ${folder}`));
    const env = Object.fromEntries(
      Object.entries(service.environment ?? {}).map(([key, value]) => [key, localise(value)]),
    );
    const [, probe, ...probeArgs] = service.healthcheck?.test.map(localise) ?? [];
    const healthy = () =>
      promisify(execFile)(probe, probeArgs).then(
        () => true,
        () => false,
      );
    return [
      name,
      { args: service.command.trim().split(/\s+/).map(localise), env, healthy, metricsPort: metrics[index] },
    ];
  });
  return { services: Object.fromEntries(local), folders, ports: { nats, http } };
}

test('the compose file publishes on loopback only, and checks and restarts every lasting service', () => {
  const { secrets, ...lasting } = composeFile().services;
  expect(Object.keys(lasting).sort()).toEqual([
    'controller',
    'dashboard',
    'demand',
    'drivers',
    'nats',
    'projector',
    'world',
  ]);
  for (const [name, { restart, healthcheck, image, ports = [] }] of Object.entries(lasting)) {
    expect([restart, healthcheck.test[0]]).toEqual(['unless-stopped', 'CMD']);
    if (name !== 'nats') expect(image).toBe(secrets.image);
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
  }
});

test("the compose file's own commands run a twin to its end, through a restart of everything", async () => {
  const variables = {
    MIXFLEET_SCENARIO: 'small',
    MIXFLEET_SETTINGS: '--pace 600 --fleet 50 --steps 30 --set paused=true',
  };
  const { services, folders, ports } = await onThisMachine(variables);
  const { secrets, nats, ...twin } = services;
  const file = join(folders.runs, 'run.db');
  const up = async () => {
    expect((await cli(secrets.args, secrets)).code).toBe(0);
    const killServer = await serverWith(nats.args);
    const processes = Object.values(twin).map((service) => startCli(service.args, service));
    await Promise.all(processes.map(({ said }) => said(/"msg":"Ready\."/)));
    return async (signal) => {
      for (const { pid } of processes) process.kill(pid, signal);
      const exits = await Promise.all(processes.map(({ exit }) => exit));
      await killServer();
      return exits;
    };
  };
  const post = async (route, body, token) => {
    const request = { method: 'POST', body: JSON.stringify(body), headers: { authorization: `Bearer ${token}` } };
    return (await fetch(`http://127.0.0.1:${ports.http}/api/runs/twin/${route}`, request)).status;
  };

  const crash = await up();
  for (const service of [nats, ...Object.values(twin)]) await expect.poll(service.healthy, PATIENTLY).toBe(true);
  await expect(connectNats(`127.0.0.1:${ports.nats}`)).rejects.toThrow(/Authorization/);
  const token = readFileSync(join(folders.secrets, 'http-token'), 'utf8').trim();
  const go = { settings: { paused: false } };
  expect([await post('control', go, 'guess'), await post('control', go, token)]).toEqual([401, 200]);
  await expect.poll(() => stepsIn(file), { timeout: 60_000 }).toBeGreaterThan(2);
  expect(await post('control', { settings: { paused: true } }, token)).toBe(200);
  expect(await post('inputs', { type: 'shift', id: 'before-crash', vehicle: 40, onShift: false }, token)).toBe(202);
  await crash('SIGKILL');
  expect(stepsIn(file)).toBeLessThan(30);
  expect(await twin.world.healthy()).toBe(false);

  const down = await up();
  expect(await post('control', go, token)).toBe(200);
  const metrics = async () => (await fetch(`http://127.0.0.1:${twin.world.metricsPort}/metrics`)).text();
  await expect.poll(metrics, PATIENTLY).toContain('mixfleet_steps_done{service="world"} 30');
  await expect.poll(() => query(file, 'SELECT step FROM steps'), PATIENTLY).toHaveLength(30);
  for (const { code, stderr } of await down('SIGTERM')) {
    expect(code, stderr).toBe(0);
    expect(
      stderr
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).msg),
    ).toContain('Stopped.');
  }
  expect(await replay(file)).toMatchObject({ finished: true, steps: 30 });
  expect(query(file, 'SELECT id FROM inputs')).toEqual([{ id: 'before-crash' }]);
});

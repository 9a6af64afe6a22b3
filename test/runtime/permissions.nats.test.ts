import { join } from 'node:path';
import { expect } from 'vitest';
import { cli, startCli } from '../support/cli.ts';
import { configuredServer } from '../support/cluster.ts';
import { freePorts, statusAt } from '../support/deployment.ts';
import { tempFolder } from '../support/folders.ts';
import { slowTest } from '../support/slow.ts';

const config = (subscribe, publish = ['>']) =>
  `authorization { users: [{ user: a, password: b, permissions: ${JSON.stringify({ subscribe, publish })} }] }`;

slowTest('a service that may not subscribe is unhealthy and names its subjects, until it may', async () => {
  const [server, [port]] = [await configuredServer(config(['_INBOX.>'])), await freePorts(1)];
  const nats = `nats://a:b@${server.host}`;
  const service = startCli(['service', 'controller', '--nats', nats, '--metrics-port', `${port}`]);
  const { input } = await service.said(/does not let this user/);
  expect(input).not.toContain('Ready');
  const health = await fetch(`http://127.0.0.1:${port}/healthz`);
  expect([health.status, (await health.json()).trouble]).toEqual([
    503,
    expect.stringContaining('mixfleet.v1.*.controller.decide,'),
  ]);

  const run = [
    'run',
    'small',
    '--steps',
    '2',
    '--pace',
    '600',
    '--nats',
    nats,
    '--out',
    join(tempFolder(), 'run.db'),
    '--force',
  ];
  expect(await cli(run)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/does not let this user subscribe to mixfleet/),
  });

  const documented = ['mixfleet.v1.>', '_INBOX.>', '$JS.API.>'];
  server.reload(config(documented, documented));
  await expect.poll(() => statusAt(`http://127.0.0.1:${port}/healthz`), { timeout: 60_000 }).toBe(200);
  const { code, stderr } = await cli(run);
  expect(code, stderr).toBe(0);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nkeys } from '@nats-io/transport-node';
import { expect, test } from 'vitest';
import { natsAccess } from '../../shared/bus/nats-access.ts';
import { selfSigned } from '../support/certificates.ts';
import { cli, expectBadInput, startCli } from '../support/cli.ts';
import { freePorts, serverWith, statusAt } from '../support/deployment.ts';
import { tempFolder } from '../support/folders.ts';
import { stepsIn } from '../support/kills.ts';
import { natsServer } from '../support/nats.ts';
import { eventsOf } from '../support/run-file.ts';
import { slowTest } from '../support/slow.ts';

const PATIENTLY = { timeout: 60_000 };

function written(name, text) {
  const path = join(tempFolder(), name);
  writeFileSync(path, text);
  return path;
}

slowTest('stopping one process and starting another swaps the model, and the log says so', async () => {
  const { url } = await natsServer();
  const file = join(tempFolder(), 'run.db');
  const service = (...args) => startCli(['service', ...args], { env: { NATS_URL: url } });
  const first = [service('controller', '--controller', 'greedy'), service('drivers')];
  service('demand');
  service('world', '--file', file, '--scenario', 'small', '--fleet', '50', '--steps', '100000');
  await expect.poll(() => stepsIn(file), PATIENTLY).toBeGreaterThan(1);
  for (const { pid } of first) process.kill(pid, 'SIGTERM');
  await Promise.all(first.map(({ exit }) => exit));
  expectBadInput(await service('world', '--file', file).exit, 'being written by a running twin');
  const swappedAt = stepsIn(file);
  service('controller', '--controller', 'baseline');
  service('drivers', '--drivers', 'compliant');
  await expect.poll(() => stepsIn(file), PATIENTLY).toBeGreaterThan(swappedAt + 1);
  const deciders = (type) => [...new Set(eventsOf(file, type).map(({ by }) => by))];
  expect(deciders('AvsDispatched')).toEqual(['greedy', 'baseline']);
  expect(deciders('DriversAccepted')).toEqual(['strategic', 'compliant']);
});

test('a service waits for NATS, and reaches it by mutual TLS with a password from a file', async () => {
  const { cert, key } = selfSigned();
  const [port, metricsPort] = await freePorts(2);
  const login = {
    NATS_URL: `tls://127.0.0.1:${port}`,
    NATS_USER: 'twin',
    NATS_PASSWORD_FILE: written('password', 'sesame\n'),
  };
  const env = { ...login, NATS_CA: cert, NATS_CERT: cert, NATS_KEY: key };
  const service = startCli(['service', 'demand', '--metrics-port', `${metricsPort}`], { env });
  const health = () => statusAt(`http://127.0.0.1:${metricsPort}/healthz`);
  await service.said(/Cannot connect to NATS.*Waiting/);
  expect(await health()).toBe(503);

  const tls = ['--tlsverify', '--tlscert', cert, '--tlskey', key, '--tlscacert', cert];
  const kill = await serverWith(['-a', '127.0.0.1', '-p', `${port}`, '--user', 'twin', '--pass', 'sesame', ...tls]);
  await expect.poll(health, PATIENTLY).toBe(200);
  const wrong = await cli(['service', 'demand'], { env: { ...env, NATS_PASSWORD: 'wrong' } });
  expect([wrong.code, JSON.parse(wrong.stderr).msg]).toEqual([1, expect.stringMatching(/Authorization/)]);
  await startCli(['service', 'demand'], { env: login }).said(/self.signed certificate/);
  await kill();
  await expect.poll(health, PATIENTLY).toBe(503);
});

test('a service signs in with a credentials file', async () => {
  const [operator, account, user] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createUser()];
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const jwt = (issuer, subject, nats) => {
    const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), iat: 1, nats: { ...nats, version: 2 } };
    const text = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(claims)}`;
    return `${text}.${Buffer.from(issuer.sign(Buffer.from(text))).toString('base64url')}`;
  };
  const free = { subs: -1, data: -1, payload: -1 };
  const config = `operator: "${jwt(operator, operator, { type: 'operator' })}"
    resolver: MEMORY
    resolver_preload: { ${account.getPublicKey()}: "${jwt(operator, account, { type: 'account', limits: { ...free, conn: -1 } })}" }`;
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
  const creds =
    block('NATS USER JWT', jwt(account, user, { type: 'user', ...free })) +
    block('USER NKEY SEED', Buffer.from(user.getSeed()));
  const [port] = await freePorts(1);
  await serverWith(['-a', '127.0.0.1', '-p', `${port}`, '-c', written('nats.conf', config)]);
  const args = ['service', 'demand', '--nats', `127.0.0.1:${port}`];
  expect((await cli(args)).stderr).toMatch(/Authorization/);
  await startCli(args, { env: { NATS_CREDS: written('user.creds', creds) } }).said(/Ready/);
});

test.each([
  [{ NATS_USER: 'twin' }, /go together/],
  [{ NATS_TOKEN: 'a', NATS_USER: 'b', NATS_PASSWORD: 'c' }, /only one/],
  [{ NATS_TOKEN_FILE: 'no-such-file' }, /NATS_TOKEN_FILE names/],
])('the environment %o is refused', (env, message) => {
  expect(() => natsAccess('127.0.0.1:1', env)).toThrow(message);
});

test.each([
  [['demand', '--fleet', '5'], 'takes fleet from the run'],
  [['controller', '--controller', 'gredy'], 'greedy'],
  [['projector'], '--file'],
])('service %j is refused before it connects', async (args, message) => {
  const [port] = await freePorts(1);
  expectBadInput(await cli(['service', ...args, '--nats', `127.0.0.1:${port}`]), message);
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { connect } from '@nats-io/transport-node';
import { expect, onTestFinished } from 'vitest';
import { endChild } from '../../runtime/end-child.ts';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';
import { selfSigned } from '../support/certificates.ts';
import { freePorts, serverWith } from '../support/deployment.ts';
import { eventually } from '../support/live.ts';
import { natsServer } from '../support/nats.ts';
import { slowTest } from '../support/slow.ts';

const EXAMPLE = join(PACKAGE_ROOT, 'examples', 'python', 'drivers.py');
const SOON = { timeout: 20_000 };

function example(env) {
  const child = spawn('python3', ['-B', EXAMPLE], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  onTestFinished(() => endChild(child));
  let text = '';
  child.stderr.setEncoding('utf8').on('data', (more) => {
    text += more;
  });
  const closed = once(child, 'close');
  return { says: (saying) => expect.poll(() => text, SOON).toMatch(saying), said: () => text, closed };
}

/** Resolves once the example answers a world that is looking for drivers. */
function answers(connection) {
  const ask = () => connection.request('mixfleet.v1.twin.drivers.accept', '{}').then((reply) => reply.string());
  return expect.poll(ask, SOON).toBe('{}');
}

slowTest('it sends no token to a server without TLS, however TLS was asked for', async () => {
  const [{ cert, key }, [port, monitor, unused]] = [selfSigned(), await freePorts(3)];
  await serverWith(['-a', '127.0.0.1', '-p', `${port}`, '-m', `${monitor}`, '--auth', 'sesame']);
  const plain = { NATS_URL: `nats://127.0.0.1:${port}`, NATS_TOKEN: 'sesame' };
  const inClear = async () => {
    const { connections } = await (await fetch(`http://127.0.0.1:${monitor}/connz?state=all`)).json();
    return connections.filter(({ subscriptions }) => subscriptions > 0).length;
  };
  for (const env of [
    { NATS_CA: cert },
    { NATS_CERT: cert, NATS_KEY: key },
    { NATS_URL: `nats://127.0.0.1:${port},tls://127.0.0.1:${unused}` },
  ]) {
    await example({ ...plain, ...env }).says('the server offers no TLS');
  }
  expect(await inClear()).toBe(0);
  example(plain);
  expect(await eventually(inClear)).toBe(1);
});

slowTest('it reaches a server by mutual TLS, and only one that NATS_CA vouches for', async () => {
  const [{ cert, key }, [port]] = [selfSigned(), await freePorts(1)];
  const tls = ['--tlsverify', '--tlscert', cert, '--tlskey', key, '--tlscacert', cert];
  await serverWith(['-a', '127.0.0.1', '-p', `${port}`, '--auth', 'sesame', ...tls]);
  const login = { NATS_URL: `127.0.0.1:${port}`, NATS_TOKEN: 'sesame' };
  const env = { ...login, NATS_CA: cert, NATS_CERT: cert, NATS_KEY: key };
  await example({ ...env, NATS_CA: selfSigned().cert }).says('CERTIFICATE_VERIFY_FAILED');
  example(env);
  const files = { caFile: cert, certFile: cert, keyFile: key };
  const connection = await connect({ servers: login.NATS_URL, token: 'sesame', tls: files });
  onTestFinished(() => connection.close());
  await answers(connection);
});

slowTest("on a command's private server, it leaves the environment's certificates and login aside", async () => {
  const server = await natsServer();
  example({ NATS_URL: server.url, NATS_CA: selfSigned().cert, NATS_CREDS: 'user.creds' });
  await answers((await server.connect()).connection);
});

slowTest('it stops at once on what it cannot use, and repeats no secret', async () => {
  const [{ cert }, [port]] = [selfSigned(), await freePorts(1)];
  for (const [env, saying] of [
    [{ NATS_CREDS: 'user.creds' }, /cannot use NATS_CREDS.*mixfleet service/],
    [{ NATS_CERT: cert }, 'NATS_CERT and NATS_KEY go together'],
    [{ NATS_CERT: cert, NATS_KEY: cert }, 'Cannot use NATS_CERT and NATS_KEY'],
    [{ NATS_CA: 'no-such-file' }, 'the file that NATS_CA names'],
    [{ NATS_CA: EXAMPLE }, 'Cannot use NATS_CA'],
    [{ NATS_USER: 'twin' }, 'NATS_USER and NATS_PASSWORD go together'],
    [{ NATS_URL: `wss://sesame@127.0.0.1:${port}` }, 'NATS_URL is not valid'],
  ]) {
    const program = example({ NATS_URL: `127.0.0.1:${port}`, ...env });
    await program.says(saying);
    expect(await program.closed).toEqual([1, null]);
    expect(program.said()).not.toMatch(/sesame|Traceback/);
  }
});

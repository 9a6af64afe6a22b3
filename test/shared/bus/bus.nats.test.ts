import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { findNatsServer } from '../../../runtime/nats-server.ts';
import { NoAnswer } from '../../../shared/bus/bus.ts';
import { answer, call, untilAnswered } from '../../../shared/bus/calls.ts';
import { subjectOf, WORLD_EVENTS } from '../../../shared/protocol/endpoints.ts';
import { natsServer } from '../../support/nats.ts';

test('the server is the chosen binary, on loopback', async () => {
  const { connection } = await (await natsServer()).connect();
  const version = execFileSync(process.env.MIXFLEET_NATS_SERVER || findNatsServer(), ['--version'], {
    encoding: 'utf8',
  });
  expect(version.trim()).toBe(`nats-server: v${connection.info.version}`);
  expect(connection.info.host).toBe('127.0.0.1');
});

test('a question is repeated until its service has started', async () => {
  const server = await natsServer();
  const [asker, service] = [await server.connect(), await server.connect()];
  const ask = () => call(asker, 'run', WORLD_EVENTS, { afterSeq: 0 });
  await expect(ask()).rejects.toThrow(NoAnswer);
  const onWait = () => answer(service, 'run', WORLD_EVENTS, () => ({ events: [] }));
  expect(await untilAnswered(ask, { onWait })).toEqual({ events: [] });
});

test('requests and replies of the wrong shape are refused by name', async () => {
  const bus = await (await natsServer()).connect();
  answer(bus, 'good', WORLD_EVENTS, () => ({ events: [] }));
  bus.serve(subjectOf('bad', WORLD_EVENTS), async () => ({ events: 'none' }));
  await expect(call(bus, 'good', WORLD_EVENTS, { afterSeq: -1 }, 30_000)).rejects.toThrow(/afterSeq is -1/);
  await expect(call(bus, 'bad', WORLD_EVENTS, { afterSeq: 0 }, 30_000)).rejects.toThrow(/events is "none"/);
});

test('an error of the last write, to a server that has just gone, does not end the process', async () => {
  const bus = await (await natsServer()).connect();
  const { socket } = bus.connection.protocol.transport;
  await bus.close();
  expect(() => socket.emit('error', new Error('write after end'))).not.toThrow();
});

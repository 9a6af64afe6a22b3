import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { createRun } from '../../../runtime/prepare-run.ts';
import { startService } from '../../../runtime/start-service.ts';
import { call } from '../../../shared/bus/calls.ts';
import { WORLD_CONTROL, WORLD_STATUS } from '../../../shared/protocol/endpoints.ts';
import { tempFolder } from '../../support/folders.ts';
import { lineCity } from '../../support/line-city.ts';
import { eventually } from '../../support/live.ts';
import { natsServer } from '../../support/nats.ts';
import { eventsOf, runKept } from '../../support/run-file.ts';

/** A paused run with an operator's stock services, and a way to start a controller as any other program would. */
async function deployment(settings = {}) {
  const server = await natsServer();
  const [bus, file] = [await server.connect(), join(tempFolder(), 'run.db')];
  await createRun({
    scenario: lineCity(),
    runId: 'twin',
    out: file,
    settings: { controller: 'greedy', paused: true, liveInput: false, steps: 1000, ...settings },
  });
  const start = async (name) => {
    const service = await startService(name, bus, { run: '*', file, lane: 'stock' });
    onTestFinished(() => service.stop());
    await bus.flush();
    return service;
  };
  const plugIn = async (by = 'plug-in') => {
    const own = await server.connect();
    own.serve('mixfleet.v1.*.controller.decide', async ({ run, step }) => ({
      run,
      step,
      by,
      assignments: [],
      moves: [],
    }));
    await own.flush();
  };
  const status = () => call(bus, 'twin', WORLD_STATUS, {});
  const command = (body) => call(bus, 'twin', WORLD_CONTROL, { id: `${performance.now()}`, ...body }, 30_000);
  const play = async (steps) => {
    for (let done = 0; done < steps; done++) {
      const { step } = await command({ action: 'step' });
      await eventually(async () => (await status()).step > step);
    }
    return [
      ...new Set(
        eventsOf(file, 'AvsDispatched')
          .slice(-steps)
          .map(({ by }) => by),
      ),
    ];
  };
  await Promise.all(['demand', 'drivers'].map(start));
  return { url: server.url, start, plugIn, status, command, play };
}

test('a plug-in that was there takes no turn, even while the controller is away, until it is asked for', async () => {
  const { start, plugIn, status, command, play } = await deployment();
  await plugIn();
  const controller = await start('controller');
  await start('world');
  expect(await play(12)).toEqual(['greedy']);
  await controller.stop();
  await command({ action: 'step' });
  await eventually(async () => (await status()).waitingFor?.includes('swap controller to external'));
  await start('controller');
  await eventually(async () => (await status()).step === 13);
  expect(await play(2)).toEqual(['greedy']);
  await command({ settings: { controller: 'external' } });
  expect(await play(12)).toEqual(['plug-in']);
  expect((await status()).silent).toEqual([]);
});

test('a plug-in that comes in the place of a stopped controller decides, also for the next world', async () => {
  const { start, plugIn, play } = await deployment();
  const [controller, world] = [await start('controller'), await start('world')];
  expect(await play(1)).toEqual(['greedy']);
  await controller.stop();
  await sleep(1000);
  await plugIn();
  expect(await play(3)).toEqual(['plug-in']);
  await world.stop();
  await start('world');
  expect(await play(3)).toEqual(['plug-in']);
});

test("a command's run keeps to its own model beside a plug-in and stock services", async () => {
  const { url, start, plugIn } = await deployment();
  await Promise.all([plugIn(), start('controller')]);
  const controller = { name: 'mine', decide: () => ({ assignments: [], moves: [] }) };
  const { file } = await runKept({ scenario: lineCity(), nats: url, controller, settings: { steps: 20 } });
  expect(new Set(eventsOf(file, 'AvsDispatched').map(({ by }) => by))).toEqual(new Set(['mine']));
});

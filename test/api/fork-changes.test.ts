// A fork differs from its parent by what its user changed and by nothing else, whatever swaps the parent had.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fork, replay, resume, run } from '../../index.ts';
import { countsByKind, lineupOf } from '../../shared/domain/lineup.ts';
import { copyState } from '../../shared/domain/state.ts';
import { TIMING_SETTINGS } from '../../shared/scenario/settings.ts';
import { foldLog } from '../../shared/store/fold-log.ts';
import { readRunFile } from '../../shared/store/run-file.ts';
import { between, seeded } from '../support/arbitraries.ts';
import { tempFolder } from '../support/folders.ts';
import { expectColumnsAddUp } from '../support/invariants/columns.ts';
import { ALL_LEVERS, pointTown, zoneTown } from '../support/lever-town.ts';
import { pausedTwin } from '../support/live.ts';
import { eventsOf, query, runKept } from '../support/run-file.ts';
import { RUNS_SLOW } from '../support/slow.ts';
import { runWithSwaps } from '../support/swaps.ts';

const STEPS = 12;
const forkOf = ({ file }, at, settings = {}) => fork(file, { at, settings, out: join(tempFolder(), 'fork.db') });

/** The state at the end of each step. */
function statesOf(file) {
  const states = [];
  const visit = ({ event }, state) => event.type === 'StepEnded' && states.push(copyState(state));
  readRunFile(file, (database) => foldLog(database, { visit }));
  return states;
}

const CHOICES = {
  fleet: [5, 9, 12, 20],
  addedAvs: [0, 1, 4],
  avShare: [0, 0.3, 0.8],
  contractorShare: [0, 0.5],
  driverShare: [0.6, 1],
  controller: ['greedy', 'baseline', 'incentives'],
  drivers: ['strategic', 'individual'],
  pricer: ['fixed', 'surge'],
  priceElasticity: [0, 1.2],
  bonusBudgetPerHour: [null, 20],
  avServiceArea: [null, ['z0', 'z1']],
  kwhPerKm: [0.1, 0.25],
  depotPlugs: [1, 4],
  demandScale: [0.5, 1.5],
};
const oneOf = (keys) =>
  fc.constantFrom(...keys).chain((key) => fc.constantFrom(...CHOICES[key]).map((value) => ({ [key]: value })));
const change = fc
  .array(fc.oneof(oneOf(['fleet', 'addedAvs']), oneOf(Object.keys(CHOICES))), { minLength: 1, maxLength: 2 })
  .map((parts) => Object.assign({}, ...parts));
/** Few steps have swaps, so that some have several. */
const swaps = fc.array(fc.tuple(fc.constantFrom(0, 4, 5, 9), change), { minLength: 1, maxLength: 5 });
const town = fc.constantFrom(zoneTown, pointTown);

function expectVehiclesKept(states) {
  for (const [step, now] of states.entries()) {
    const lineup = lineupOf(now);
    const counts = Object.keys(countsByKind(now.settings)).map((kind) => [
      kind,
      lineup.idsOf(kind).filter((id) => lineup.has(id)).length,
    ]);
    expect(Object.fromEntries(counts)).toEqual(countsByKind(now.settings));
    expect([...lineup.retired].filter((id) => now.vehicles.onShift[id])).toEqual([]);
    expect(lineup.avs).toEqual([...now.vehicles.fleet.keys()].filter((id) => now.vehicles.fleet[id] === 1));
    expect(step).toBe(now.step);
  }
}

/** Only a new share may change a vehicle's kind, and only that may give it another battery. */
function expectKindsKept(file, states) {
  const newShares = eventsOf(file, 'SettingsChanged')
    .filter(({ settings }) => 'avShare' in settings || 'contractorShare' in settings)
    .map(({ step }) => step);
  for (const now of states.filter(({ step }) => step > 0 && !newShares.includes(step))) {
    const before = states[now.step - 1];
    const { kinds } = lineupOf(before);
    expect(lineupOf(now).kinds.slice(0, kinds.length)).toEqual(kinds);
    for (const { fitted, removed } of eventsOf(file, 'BatteriesChanged').filter(({ step }) => step === now.step)) {
      expect([removed, fitted.filter((id) => before.energy?.kwh.has(id))]).toEqual([[], []]);
    }
  }
}

test('over random swaps and forks, with all levers on', async () => {
  const property = fc.asyncProperty(town, swaps, between(0, STEPS - 1), change, async (make, later, at, changes) => {
    const parent = await runWithSwaps({ scenario: make(), settings: { ...ALL_LEVERS, steps: STEPS } }, later);
    const copy = await forkOf(parent, at);
    expect({ ...copy, run: parent.run, file: parent.file }).toEqual(parent);

    const child = await forkOf(parent, at, changes);
    const [theirs, ours] = [statesOf(parent.file), statesOf(child.file)];
    const wanted = theirs.map(({ step, settings }) => (step < at ? settings : { ...settings, ...changes }));
    const untimed = (settings) => Object.entries(settings).filter(([key]) => !TIMING_SETTINGS.includes(key));
    expect(ours.map(({ settings }) => untimed(settings))).toEqual(wanted.map(untimed));
    expectVehiclesKept(ours);
    expectKindsKept(child.file, ours);
    expectColumnsAddUp(child);
    expect((await forkOf(child, Math.floor(at / 2))).stateHash).toBe(child.stateHash);
  });
  await fc.assert(property, seeded(RUNS_SLOW ? 60 : 8));
});

describe('a fork at step 0', () => {
  test('equals the same run, for random options', async () => {
    const property = fc.asyncProperty(town, change, change, async (make, first, changes) => {
      const { avShare: _, ...own } = make().settings;
      const { avShare: __, addedAvs: ___, ...levers } = ALL_LEVERS;
      const scenario = { ...make(), settings: own };
      const settings = { ...levers, steps: 6, ...first };
      const child = await forkOf(await runKept({ scenario, settings }), 0, changes);
      const same = await run({ scenario, settings: { ...settings, ...changes } });
      expect({ ...child, run: same.run, file: null }).toEqual(same);
    });
    await fc.assert(property, seeded(RUNS_SLOW ? 40 : 6));
  });

  test('with added AVs has no others, unless its parent asked for a share', async () => {
    const shareAfter = async (settings, at) => {
      const parent = await runKept({ scenario: 'small', settings: { steps: 2, controller: 'greedy', ...settings } });
      let warned = false;
      const onStart = ({ warnings }) => {
        warned = warnings.some((warning) => warning.includes('--av-share 0.4'));
      };
      const child = await fork(parent.file, {
        at,
        settings: { addedAvs: 5 },
        onStart,
        out: join(tempFolder(), 'fork.db'),
      });
      expect(warned).toBe(child.settings.avShare === 0);
      return child.settings.avShare;
    };
    expect([await shareAfter({}, 0), await shareAfter({ avShare: 0.4 }, 0), await shareAfter({}, 1)]).toEqual([
      0, 0.4, 0.4,
    ]);
  });
});

test('added AVs keep their ids and their charge when the fleet grows, shrinks and grows again', async () => {
  const settings = { avShare: 0, addedAvs: 3, batteryKwh: 10, controller: 'greedy', steps: STEPS };
  const { file } = await runWithSwaps({ scenario: zoneTown(), settings }, [
    [3, { fleet: 20 }],
    [5, { fleet: 4, addedAvs: 2 }],
    [9, { addedAvs: 3 }],
  ]);
  expect(eventsOf(file, 'BatteriesChanged')).toMatchObject([{ step: 0, fitted: [12, 13, 14] }]);
  expect(
    query(file, "SELECT DISTINCT vehicle FROM trips WHERE fleet = 'av' ORDER BY 1").flatMap(Object.values),
  ).toEqual([12, 13, 14]);
  const charges = statesOf(file).map(({ energy }) => energy.kwh.get(14));
  expect([charges[4] < 8, charges[8]]).toEqual([true, charges[4]]);
});

test('live input finds a vehicle that joined under a high id, and not one that has retired', async () => {
  const twin = await pausedTwin({ scenario: zoneTown(), settings: { controller: 'greedy' } });
  await twin.step();
  await twin.control({ settings: { fleet: 6 } });
  const shifts = [8, 5].map((vehicle) => ({ type: 'shift', id: `s${vehicle}`, vehicle, onShift: true }));
  expect((await twin.post('inputs', shifts)).body).toMatchObject({
    queued: 1,
    rejected: [{ id: 's5', reason: expect.stringContaining('left when the fleet was made smaller') }],
  });
});

describe("a parent's later swap", () => {
  const plain = () => runKept({ scenario: zoneTown(), settings: { controller: 'greedy', steps: STEPS } });

  test('is repeated as far as the fork has no say of its own', async () => {
    const parent = await forkOf(await plain(), 8, { kwhPerKm: 0.2, batteryKwh: 40 });
    const child = await forkOf(parent, 4, { batteryKwh: 60 });
    expect(child).toMatchObject({ finished: true, warnings: [], settings: { kwhPerKm: 0.2, batteryKwh: 60 } });
  });

  test('that the fork has made impossible is left out, with a warning wherever the run is shown', async () => {
    const parent = await forkOf(await plain(), 8, { avServiceArea: ['z1'], costPerKm: 0.3 });
    const child = await forkOf(parent, 4, { batteryKwh: 60 });
    expect(child).toMatchObject({ finished: true, settings: { avServiceArea: null, costPerKm: 0.3 } });
    expect(child.warnings).toEqual([expect.stringMatching(/step 8 the parent changed to avServiceArea=z1.*No depot/)]);
    expect(await replay(child.file)).toEqual(child);
  });

  test('to a model that the fork cannot have is refused before anything is written', async () => {
    const mine = { name: 'mine', decide: () => ({ assignments: [], moves: [] }) };
    const parent = await fork((await plain()).file, { at: 8, controller: mine, out: join(tempFolder(), 'mine.db') });
    await expect(forkOf(parent, 4)).rejects.toThrow(/step 8 the parent changed to controller=mine.*--controller/);
  });

  test('that let the run outlast its records is no obstacle', async () => {
    const recorded = [{ atMinute: 1, origin: 'z0', destination: 'z1', fare: 9 }];
    const town = zoneTown();
    const scenario = { ...town, clock: { ...town.clock, durationMinutes: 6 }, demand: { ...town.demand, recorded } };
    const short = await runKept({ scenario, settings: { controller: 'greedy', steps: 6 } });
    const parent = await forkOf(short, 6, { demand: 'poisson', steps: 10 });
    for (const at of [0, 3]) expect((await forkOf(parent, at)).stateHash).toBe(parent.stateHash);
  });

  test('is repeated once, and does not undo a swap that the paused fork is given', async () => {
    const parent = await runWithSwaps({ scenario: zoneTown(), settings: { controller: 'greedy', steps: STEPS } }, [
      [4, { fleet: 20 }],
      [4, { fleet: 8 }],
      [9, { costPerKm: 0.3 }],
    ]);
    const out = join(tempFolder(), 'fork.db');
    const stop = new AbortController();
    const onProgress = ({ settings }) => settings.fleet === 8 && stop.abort();
    const paused = fork(parent.file, { at: 4, out, settings: { paused: true }, signal: stop.signal, onProgress });
    await expect(paused).rejects.toThrow();
    // It has yet to repeat the last swap, and hands that on to a fork of its own.
    expect((await forkOf({ file: out }, 2)).stateHash).toBe(parent.stateHash);
    expect((await resume(out, { settings: { fleet: 10 } })).settings).toMatchObject({ fleet: 10, costPerKm: 0.3 });
    expect(eventsOf(out, 'SettingsChanged').flatMap(({ settings }) => settings.fleet ?? [])).toEqual([20, 8, 10]);
  });
});

test('a parent that was stopped within its warm-up can be copied, and a longer fork has the whole warm-up', async () => {
  const twin = await pausedTwin({ scenario: zoneTown(), settings: { controller: 'greedy', warmupSteps: 8 } });
  for (let step = 0; step < 3; step++) await twin.step();
  await twin.control({ action: 'stop' });
  const parent = await twin.result;
  for (const at of [0, 2]) {
    const { stateHash, requests } = parent;
    expect(await forkOf(parent, at)).toMatchObject({ stateHash, requests });
    expect((await forkOf(parent, at, { steps: 10 })).settings.warmupSteps).toBe(8);
  }
});

test('a run whose fleet was renumbered by version 0.3 is copied to its hash', async () => {
  const file = join(tempFolder(), 'old.db');
  copyFileSync(fileURLToPath(new URL('../fixtures/run-v3-fleet-changes.db', import.meta.url)), file);
  const { stateHash } = await replay(file);
  for (const at of [0, 1, 4]) expect((await forkOf({ file }, at)).stateHash).toBe(stateHash);
});

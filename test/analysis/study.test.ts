import { expect, test } from 'vitest';
import { csvLine } from '../../analysis/export/csv.ts';
import { html } from '../../analysis/pages/html.ts';
import { JobMaker } from '../../analysis/study/jobs.ts';
import { paperStudy } from '../../analysis/study/paper/study.ts';
import { planStudy } from '../../analysis/study/plan.ts';
import { criticalT, estimate } from '../../analysis/study/statistics.ts';
import { loadScenario, run } from '../../index.ts';
import { ENGINE } from '../../runtime/sweep/engine.ts';
import { perform } from '../../runtime/sweep/perform.ts';
import { roundTicks } from '../../shared/look/numbers.ts';

test('t matches the printed tables', () => {
  const table = { 1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 9: 2.262, 29: 2.045, 120: 1.98 };
  for (const [degrees, t] of Object.entries(table)) expect(criticalT(Number(degrees))).toBeCloseTo(t, 3);
  expect(estimate([1, 2, 3, 4, 5])?.margin).toBeCloseTo((2.776 * Math.sqrt(2.5)) / Math.sqrt(5), 3);
  expect(estimate([7])).toEqual({ count: 1, mean: 7, deviation: null, margin: null });
});

test("users' text stays text", () => {
  expect(csvLine(['=1+1', '@a', -2, 'a,"b"', null])).toBe(`'=1+1,'@a,-2,"a,""b""",\r\n`);
  expect(html`<p>${['<b>', html`<i></i>`, false, 0]}</p>`.text).toBe('<p>&#60;b&#62;<i></i>0</p>');
});

test('ticks enclose any range', () => {
  expect(roundTicks(-0.3, 0.62)).toEqual([-0.4, -0.2, 0, 0.2, 0.4, 0.6, 0.8]);
  expect(roundTicks(0, 0)).toEqual([0, 0.2]);
});

test('a study runs each preference for AVs under dispatch alone, and each weight of drivers under stackelberg alone', async () => {
  const values = { controller: ['dispatch', 'stackelberg'], avPreferenceMinutes: [0, 1, 2], followerWeight: [3, 6] };
  const study = { name: 'x', settings: {}, grids: [{ name: 'g', values, seeds: [1] }], baseline: {} };
  const { jobs, cases } = await planStudy(study, [loadScenario('small')], new JobMaker(ENGINE));
  expect([cases.length, jobs.length]).toEqual([12, 5]);
});

test('a job gives what `run` gives for each of the settings that it stands for', async () => {
  const scenario = loadScenario('small');
  const values = {
    avShare: [0, 0.4],
    controller: ['baseline', 'stackelberg'],
    followerWeight: [0, 6],
    assumedDriverRatePerMinute: [null, 0.25],
  };
  const settings = { steps: 6, warmupSteps: 2, horizonSteps: 8, forecast: 'mean' } as const;
  const study = { name: 'x', settings, grids: [{ name: 'g', values, seeds: [3] }], baseline: {} };
  const { jobs, cases } = await planStudy(study, [scenario], new JobMaker(ENGINE));
  expect([cases.length, jobs.length]).toEqual([16, 3]);
  for (const job of jobs) {
    const { measures, stateHash } = await perform(scenario, job.settings);
    const merged = cases.filter((each) => each.pairs[0].run.key === job.key);
    for (const { pairs } of [merged[0], merged[merged.length - 1]]) {
      expect(await run({ scenario, settings: pairs[0].run.settings })).toMatchObject({ ...measures, stateHash });
    }
  }
});

test('the imbalance adds up to the unserved requests in an hour', async () => {
  const scenario = loadScenario('small');
  const grids = [{ name: 'g', values: {}, seeds: [1] }];
  const { jobs } = await planStudy(
    { name: 'x', settings: { steps: 6, fleet: 30 }, grids, baseline: {} },
    [scenario],
    new JobMaker(ENGINE),
  );
  const { measures, imbalance } = await perform(scenario, { ...jobs[0].settings, avShare: 0 });
  expect(imbalance.reduce((a, b) => a + b)).toBeCloseTo(10 * (measures.requests - measures.served), 6);
});

test("the paper's study scales the assumed rate to the city's", async () => {
  const scenario = loadScenario('small');
  const rates = (driverRatePerMinute: number) =>
    paperStudy(scenario, { driverRatePerMinute }, false).grids[3].values.assumedDriverRatePerMinute;
  expect(rates(0.25)).toEqual([0.15, 0.2, 0.25, 0.3, 0.35]);
  expect(rates(0.45)).toEqual([0.27, 0.36, 0.45, 0.54, 0.63]);
  expect((await planStudy(paperStudy(scenario, {}, false), [scenario], new JobMaker(ENGINE))).jobs).toHaveLength(111);
});

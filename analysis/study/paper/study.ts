import { roundTo } from '../../../shared/collections.ts';
import { resolveSettings } from '../../../shared/scenario/resolve-settings.ts';
import type { Scenario } from '../../../shared/scenario/schema.ts';
import type { Settings } from '../../../shared/scenario/settings.ts';
import type { Grid, GridValues, Study } from '../study.ts';

export const PAPER = 'paper';
export const PAPER_SCENARIO = 'singapore';

/** The names of the study's grids. */
export const GRIDS = {
  shares: 'figure-3',
  foresight: 'figure-4-perfect',
  noise: 'figure-4',
  rate: 'figure-5-rate',
  weight: 'figure-5-weight',
} as const;

/** The paper assumes 0.15 to 0.35 where drivers expect 0.25. These are the same proportions of any true rate. */
const FULL = {
  shares: [0, 0.1, 0.2, 0.4, 0.6, 0.8, 1],
  moderate: [0.2, 0.4, 0.6],
  seeds: [1, 2, 3, 4, 5],
  rateFactors: [0.6, 0.8, 1, 1.2, 1.4],
  weights: [0, 1, 2, 3, 4, 5, 6],
};
const QUICK = { ...FULL, shares: [0, 0.1, 0.4, 0.7, 1], moderate: [0.4], seeds: [1, 2], weights: [0, 2, 4, 6] };

/** Section IV of the paper, on any scenario. `given` are the user's settings. */
export function paperStudy(scenario: Scenario, given: Partial<Settings>, quick: boolean): Study {
  const { shares, moderate, seeds, rateFactors, weights } = quick ? QUICK : FULL;
  const rate = resolveSettings(scenario, given).driverRatePerMinute;
  const rates = [...new Set(rateFactors.map((factor) => (factor === 1 ? rate : roundTo(factor * rate, 6))))];
  const grid = (name: string, values: GridValues, own = [1]): Grid => ({ name, values, seeds: own });
  const poisson = { avShare: moderate, demand: ['poisson'] } as const;
  return {
    name: quick ? "The paper's study (quick)" : "The paper's study",
    description:
      'The case study of Yang, Tsao, Xu and Pavone, run on this scenario. AVs obey the operator; human drivers (HVs) take the trips that pay.',
    settings: {
      controller: 'stackelberg',
      followerWeight: 6,
      assumedDriverRatePerMinute: null,
      forecast: 'perfect',
      travelTimeNoise: 0,
    },
    baseline: { avShare: 0 },
    grids: [
      grid(GRIDS.shares, { avShare: shares, controller: ['stackelberg', 'baseline'] }),
      grid(GRIDS.foresight, poisson, seeds),
      grid(GRIDS.noise, { ...poisson, forecast: ['mean'], travelTimeNoise: [0, 0.1, 0.2] }, seeds),
      grid(GRIDS.rate, { avShare: moderate, assumedDriverRatePerMinute: rates }),
      grid(GRIDS.weight, { avShare: moderate, followerWeight: weights }),
    ],
  };
}

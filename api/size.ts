import * as z from 'zod';
import { type Advice, advise } from '../analysis/sizing/advice.ts';
import { avCostOf, WITHOUT_TIME_COSTS } from '../analysis/sizing/av-cost.ts';
import type { Limits } from '../analysis/sizing/limits.ts';
import type { Day } from '../analysis/sizing/market.ts';
import { advicePage } from '../analysis/sizing/page.ts';
import { Runs } from '../analysis/sizing/runs.ts';
import { type Answer, answerOf } from '../analysis/sizing/sentences.ts';
import { SweepFolder } from '../analysis/study/folder.ts';
import { idOfDays } from '../analysis/study/jobs.ts';
import { jobMaker, type Workforce, withExecutor } from '../runtime/sweep/executor.ts';
import { unusedSettingsAmong } from '../shared/domain/unused-settings.ts';
import { InputError } from '../shared/errors.ts';
import { scenarioFrom } from '../shared/scenario/built-in.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import { type Settings, settingsSchema } from '../shared/scenario/settings.ts';
import { validate } from '../shared/validate.ts';

export interface SizeOptions extends Workforce, Limits {
  /** One for each day: a file, a built-in name or a scenario. */
  readonly scenarios: readonly (string | Scenario)[];
  /** The folder for the page and the runs. Finished runs that are found there are skipped. */
  readonly out: string;
  /** For every run. The cost of an AV is among them. */
  readonly settings?: Partial<Settings>;
  /** A count to judge, in place of a search. */
  readonly avs?: number;
  /** The percentage of drivers who leave for 1% less pay. */
  readonly driverResponse?: number;
  readonly quick?: boolean;
  readonly force?: boolean;
  readonly signal?: AbortSignal;
  /** `waiting` says what holds the runs up, if anything does. */
  onProgress?(runs: number, waiting?: string): void;
}

export interface SizeResult extends Advice {
  readonly answer: Answer;
  readonly runs: { readonly performed: number; readonly skipped: number };
  readonly files: readonly string[];
}

/** Uber's drivers in Boston, in Angrist, Caldwell and Hall, "Uber vs. Taxi" (NBER working paper 23891, 2017). */
const DRIVER_RESPONSE = 1.2;
const [PAGE, FIGURES] = ['report.html', 'advice.json'];
/** A scenario's own settings come before these. */
const STEERING = { controller: 'dispatch', objective: 'operator-profit' } as const;
const QUICK_STEERING = { horizonSteps: 10, gap: 0.01 } as const;

const questionSchema = z.object({
  scenarios: z.array(z.unknown()).min(1),
  out: z.string().min(1),
  settings: settingsSchema.partial().optional(),
  avs: z.int().min(1).optional(),
  driverResponse: z.number().min(0).max(100).optional(),
  maxWait: z.number().min(0).optional(),
  minPay: z.number().min(0).optional(),
  minServed: z.number().min(0).max(1).optional(),
});

/** Finds how many AVs to add to the drivers, what that does to profit, and how sure it is. */
export async function size(options: SizeOptions): Promise<SizeResult> {
  const {
    out,
    settings = {},
    avs,
    driverResponse = DRIVER_RESPONSE,
    maxWait,
    minPay,
    minServed,
  } = validate(questionSchema, options, 'Size');
  const { quick = false, force = false, signal = new AbortController().signal, onProgress } = options;
  if ('addedAvs' in settings || 'driverShare' in settings) {
    throw new InputError('size decides addedAvs and driverShare. To judge one number of AVs, give --avs.');
  }
  const maker = jobMaker(options, settings);
  const scenarios = options.scenarios.map(scenarioFrom);
  const daysId = idOfDays(scenarios);
  const avCost = avCostOf(scenarios[0], settings);
  const days: Day[] = [];
  for (const scenario of scenarios) {
    const chosen = { ...STEERING, ...(quick && QUICK_STEERING), ...scenario.settings, avShare: 0, ...settings };
    const today = { ...chosen, addedAvs: 0, driverShare: 1, ...WITHOUT_TIME_COSTS };
    days.push({ scenario, settings: await maker.checked(scenario, today) });
  }
  const folder = new SweepFolder(out, { study: 'size', daysId, outputs: [PAGE, FIGURES] }, force);
  const question = { days, avCost, limits: { maxWait, minPay, minServed }, driverResponse, quick, avs };

  return withExecutor(options, onProgress, async (execute, onDone) => {
    const runs = new Runs({ maker, folder, execute, signal, onProgress: onDone });
    const found = await advise(question, runs).finally(() => runs.idle());
    const unused = unusedSettingsAmong(settings, { ...days[0].settings, ...settings, addedAvs: 1 });
    const advice = { ...found, warnings: [...found.warnings, ...unused] };
    const figures = { answer: answerOf(advice), ...advice };
    const files = folder.publish(
      new Map([
        [PAGE, advicePage(advice, days, maker.engine.version)],
        [FIGURES, `${JSON.stringify(figures, null, 2)}\n`],
      ]),
    );
    return { ...figures, runs: { performed: runs.performed, skipped: runs.skipped }, files };
  });
}

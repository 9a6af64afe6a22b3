import * as z from 'zod';
import type { RunResult } from '../analysis/run-result.ts';
import { LocalRun } from '../runtime/local-run.ts';
import type { ModelOptions } from '../runtime/models.ts';
import { type PreparedRun, prepareRun } from '../runtime/prepare-run.ts';
import { hasAvs } from '../shared/domain/av-fleet.ts';
import { LOOK_AHEAD, policyController, type ZoneObservation, ZoneTurn } from '../shared/domain/zone-policy.ts';
import { InputError, OperatingError } from '../shared/errors.ts';
import { LIMITS } from '../shared/limits.ts';
import type { ControlDecision } from '../shared/protocol/decisions.ts';
import type { Measures } from '../shared/protocol/measures.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import { type Settings, settingsSchema } from '../shared/scenario/settings.ts';
import { validate } from '../shared/validate.ts';
import { run } from './run.ts';

export interface EnvironmentOptions extends Omit<ModelOptions, 'controller'> {
  /** A built-in name, the path of a scenario file, or a scenario. */
  readonly scenario: string | Scenario;
  /** Steps that observations look ahead. The default is 6. */
  readonly lookAhead?: number;
}

export interface Transition {
  /** After the last step, it is the one before with `progress` at 1. */
  readonly observation: ZoneObservation;
  /** What the step added to system earnings, or with `objective` set so to operator profit. */
  readonly reward: number;
  readonly done: boolean;
  /** Of the episode so far. */
  readonly measures: Measures;
}

const AGENT = 'agent';

const optionsSchema = z.strictObject({
  scenario: z.unknown().nonoptional(),
  lookAhead: z.int().min(1).lt(LIMITS.horizonSteps).optional(),
  settings: z.looseObject({}).optional(),
  drivers: z.unknown().optional(),
  pricer: z.unknown().optional(),
} satisfies Record<keyof EnvironmentOptions, z.ZodType>);

/** The world of `run`, one step at a time, with the caller in the controller's place. */
export async function environment(options: EnvironmentOptions): Promise<Environment> {
  const { lookAhead = LOOK_AHEAD } = validate(optionsSchema, options, 'Options of environment');
  const settings = { horizonSteps: lookAhead + 1, ...options.settings };
  const prepared = await prepareRun({ ...options, settings, controller: 'greedy' });
  if (!hasAvs(prepared.settings)) throw new InputError('There is no AV to steer. Set avShare or addedAvs.');
  return new Environment(prepared, lookAhead);
}

interface Episode {
  readonly run: LocalRun;
  readonly actions: number[][];
  earned: number;
  /** The step under way, which waits for the agent. */
  waiting?: { readonly turn: ZoneTurn; decide(decision: ControlDecision): void; readonly played: Promise<unknown> };
}

export class Environment {
  readonly zones: number;
  readonly lookAhead: number;
  readonly settings: Settings;
  readonly #prepared: PreparedRun;
  #episode: Episode | undefined;
  #finished: Episode | undefined;

  constructor(prepared: PreparedRun, lookAhead: number) {
    this.#prepared = prepared;
    this.zones = prepared.scenario.zones.length;
    this.lookAhead = lookAhead;
    this.settings = { ...prepared.settings, controller: AGENT };
  }

  /** Starts an episode. The same seed and actions give the same one. */
  async reset(seed = this.settings.seed): Promise<ZoneObservation> {
    const { scenario, own } = this.#prepared;
    const settings = { ...this.settings, seed: validate(settingsSchema.shape.seed, seed, 'The seed') };
    this.#episode = { run: await LocalRun.start(scenario, settings, own), actions: [], earned: 0 };
    return this.#untilTurn(this.#episode);
  }

  /** Takes the wanted share of the idle AVs in each zone. Only proportions count, and all zeros moves nothing. */
  async step(action: ArrayLike<number>): Promise<Transition> {
    const episode = this.#episode;
    if (!episode?.waiting) throw new InputError('No episode is waiting for an action. Call reset first.');
    const { turn, decide, played } = episode.waiting;
    decide(turn.decision(action));
    episode.waiting = undefined;
    episode.actions.push(Array.from(action));
    await played;
    const measures = episode.run.measures();
    const earned = this.settings.objective === 'operator-profit' ? measures.operatorProfit : measures.systemEarnings;
    const [reward, done] = [earned - episode.earned, episode.run.isOver];
    episode.earned = earned;
    if (done) this.#finished = episode;
    const observation = done ? { ...turn.observation, progress: 1 } : await this.#untilTurn(episode);
    return { observation, reward, done, measures };
  }

  /** Writes the last finished episode as a run file, by playing its actions again. */
  async save(out: string, { force = false } = {}): Promise<RunResult> {
    if (!this.#finished) throw new InputError('No episode has finished yet. Step to the end of one, and then save.');
    const { actions } = this.#finished;
    const { state } = this.#finished.run;
    const act = ({ progress }: ZoneObservation): number[] => actions[Math.round(progress * state.settings.steps)];
    const controller = policyController({ name: AGENT, act });
    const result = await run({
      ...this.#prepared.own,
      scenario: state.scenario,
      settings: state.settings,
      controller,
      out,
      force,
    });
    if (result.stateHash === state.stateHash) return result;
    throw new OperatingError(
      `${out} differs from the episode, as a model of yours does not repeat itself. Check it with mixfleet conform.`,
    );
  }

  /** Starts a step, and lets it run until it asks the controller. */
  #untilTurn(episode: Episode): Promise<ZoneObservation> {
    return new Promise((resolve, reject) => {
      const played: Promise<unknown> = episode.run.step({
        control: (seen) =>
          new Promise((answer) => {
            const turn = new ZoneTurn(seen, episode.run.city, this.lookAhead);
            episode.waiting = { turn, played, decide: (decision) => answer({ ...decision, by: AGENT }) };
            resolve(turn.observation);
          }),
      });
      played.catch(reject);
    });
  }
}

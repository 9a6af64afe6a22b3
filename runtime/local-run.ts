import { Simulation } from '../analysis/simulation.ts';
import type { Deciders } from '../services/world/deciders.ts';
import { type Asking, remoteDeciders } from '../services/world/remote-deciders.ts';
import { askDirectly } from '../services/world/routing.ts';
import { answer } from '../shared/bus/calls.ts';
import { MemoryBus } from '../shared/bus/memory-bus.ts';
import type { WorldEvent } from '../shared/domain/events.ts';
import type { Watcher } from '../shared/domain/evolve.ts';
import { InputError } from '../shared/errors.ts';
import { WORLD_SCENARIO } from '../shared/protocol/endpoints.ts';
import { EXTERNAL, MODEL_ROLES } from '../shared/protocol/models.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import type { Settings } from '../shared/scenario/settings.ts';
import type { OwnModels } from './models.ts';
import { startService } from './start-service.ts';

/** A simulation whose deciders are the services of `run`, started in this process. */
export class LocalRun extends Simulation {
  readonly #bus = new MemoryBus();
  readonly #asking: Asking = {
    ask: askDirectly(this.#bus, this.state.run),
    signal: new AbortController().signal,
    deadline: () => Number.POSITIVE_INFINITY,
    scenarioId: this.state.run,
    late: {},
    onWait: () => {},
  };

  static async start(scenario: Scenario, settings: Settings, own: OwnModels = {}, watch?: Watcher): Promise<LocalRun> {
    const { pace, paused, liveInput, demand } = settings;
    const isLive = pace !== null || paused || liveInput || demand === 'live';
    if (isLive || MODEL_ROLES.some((role) => settings[role] === EXTERNAL)) {
      throw new InputError(
        'A run in this process has no clock, live input or external model. Leave those out, or use run.',
      );
    }
    const local = new LocalRun(scenario, settings, watch);
    const { run } = local.state;
    answer(local.#bus, run, WORLD_SCENARIO, () => ({ scenario }));
    for (const name of ['demand', ...MODEL_ROLES] as const) await startService(name, local.#bus, { run, ...own });
    return local;
  }

  /** Plays a step, in which `instead` takes over from some of the services. */
  step(instead?: Partial<Deciders>): Promise<WorldEvent[]> {
    return this.play({ ...remoteDeciders(this.state, this.city, this.#asking), ...instead });
  }
}

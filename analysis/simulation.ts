import { Ledger } from '../services/projector/ledger.ts';
import type { Deciders } from '../services/world/deciders.ts';
import { newRunId, openingEvents } from '../services/world/start.ts';
import { playStep } from '../services/world/step.ts';
import { City } from '../shared/domain/city.ts';
import type { WorldEvent } from '../shared/domain/events.ts';
import { evolve, foldEvent, type Watcher } from '../shared/domain/evolve.ts';
import type { WorldState } from '../shared/domain/state.ts';
import type { Measures } from '../shared/protocol/measures.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import type { Settings } from '../shared/scenario/settings.ts';

/** A run with no clock and no run file: the world's steps are played here, and their events go straight into the measures. */
export class Simulation {
  readonly city: City;
  readonly state: WorldState;
  readonly opening: readonly WorldEvent[];
  readonly #ledger = new Ledger();
  readonly #watch: Watcher;

  constructor(scenario: Scenario, settings: Settings, watch?: Watcher) {
    const [started, placed] = openingEvents(newRunId(), scenario, settings, new Date());
    this.opening = [started, placed];
    this.state = foldEvent(undefined, started);
    this.city = new City(scenario, this.state.settings);
    this.#watch = (event, state, changes) => {
      this.#ledger.apply(event, state, changes);
      watch?.(event, state, changes);
    };
    evolve(this.state, placed, this.#watch);
  }

  get isOver(): boolean {
    return this.state.step >= this.state.settings.steps;
  }

  measures(): Measures {
    return this.#ledger.measures(this.state);
  }

  /** If it throws, the run is left part-way and cannot go on. */
  play(deciders: Deciders): Promise<WorldEvent[]> {
    return playStep(this.state, this.city, deciders, undefined, this.#watch);
  }
}

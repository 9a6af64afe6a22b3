import type { Database, Statement } from 'better-sqlite3';
import { NoAnswer } from '../../shared/bus/bus.ts';
import { RecentCache, times } from '../../shared/collections.ts';
import type { Logged, WorldEvent } from '../../shared/domain/events.ts';
import { foldEvent, type Watcher } from '../../shared/domain/evolve.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { stepsInTables } from '../../shared/store/derived-tables.ts';
import { isBusy, writeFailure } from '../../shared/store/run-file.ts';
import { packStanding } from '../../shared/store/standing.ts';
import { STAGE_COLUMNS, type Tables } from '../../shared/store/tables.ts';
import { Ledger } from './ledger.ts';
import { placeRowsOf, StepRows } from './step-rows.ts';

const ROWS_AT_ONCE = 16;
/** A table's rows list their keys in one order, but only some have these. */
const RARE_COLUMNS = [
  'bonus',
  'price_multiplier',
  'willing_to_pay',
  'plugs_in_use',
  'plug_queue',
  'cancelled_request',
  ...STAGE_COLUMNS,
];

/** Folds a run's events, from the first, into its tables. Steps that the tables already hold are not written again. */
export class Projection {
  readonly #database: Database;
  readonly #inserts = new RecentCache<string, Statement<unknown[]>>(100);
  readonly #ledger = new Ledger();
  readonly #stepsStored: number;
  #state: WorldState | undefined;
  #rows: StepRows | undefined;

  constructor(database: Database) {
    this.#database = database;
    this.#stepsStored = stepsInTables(database);
  }

  /** Takes whole steps, and stores them in one transaction. */
  take(events: readonly Logged[]): void {
    const store = this.#database.transaction(() => {
      let measures: Measures | undefined;
      for (const { event } of events) measures = this.#apply(event) ?? measures;
      const rows = Object.entries(measures ?? {}).map(([name, value]) => ({ name, value }));
      this.#write('measures', rows);
    });
    try {
      store.immediate();
    } catch (error) {
      if (isBusy(error)) throw new NoAnswer('another program is writing to the run file');
      throw writeFailure(this.#database.name, error);
    }
  }

  summary(): { steps: number; stateHash: string; measures: Measures } {
    const state = this.#state;
    if (!state) throw new Error('The projection has seen no event.');
    return { steps: state.step, stateHash: state.stateHash, measures: this.#ledger.measures(state) };
  }

  readonly #watch: Watcher = (event, state, changes) => {
    this.#ledger.apply(event, state, changes);
    if (state.step < this.#stepsStored) return;
    this.#rows ??= new StepRows(state);
    this.#rows.apply(event, state, changes);
    if (event.type !== 'StepEnded') return;
    this.#write('steps', [this.#rows.finish(state, this.#ledger, event.stateHash)]);
    for (const table of ['trips', 'moves', 'zones'] as const) this.#write(table, this.#rows[table]);
    const vehicles = packStanding(state);
    if (vehicles) this.#write('standing', [{ step: state.step, vehicles }]);
    this.#rows = undefined;
  };

  /** Returns the measures so far if the event ends a step that the tables lack. */
  #apply(event: WorldEvent): Measures | undefined {
    const state = foldEvent(this.#state, event, this.#watch);
    this.#state = state;
    if (event.type === 'RunStarted') this.#write('places', placeRowsOf(state.scenario));
    if (event.type !== 'StepEnded' || state.step <= this.#stepsStored) return undefined;
    const measures = this.#ledger.measures(state);
    this.#write('measures_so_far', [{ step: state.step - 1, measures: JSON.stringify(measures) }]);
    return measures;
  }

  /** Values are bound by position, many rows at a time. A column that no row has costs nothing, and stays null. */
  #write<T extends keyof Tables>(table: T, rows: readonly Tables[T][]): void {
    if (rows.length === 0) return;
    const rare = RARE_COLUMNS.filter((name) => rows.some((row) => name in row));
    const columns = [...new Set([...Object.keys(rows[0]), ...rare])] as (keyof Tables[T])[];
    const [one, many] = [1, ROWS_AT_ONCE].map((count) => this.#insertOf(table, columns as string[], count));
    for (let first = 0; first < rows.length; ) {
      const count = rows.length - first >= ROWS_AT_ONCE ? ROWS_AT_ONCE : 1;
      const values: unknown[] = [];
      for (const end = first + count; first < end; first++) {
        const row = rows[first];
        if (rare.length > 0) for (const name of columns) values.push(row[name] ?? null);
        else for (const name in row) values.push(row[name]);
      }
      (count === 1 ? one : many).run(...values);
    }
  }

  #insertOf(table: string, columns: readonly string[], count: number): Statement<unknown[]> {
    return this.#inserts.get(`${table} ${count} ${columns}`, () => {
      const values = times(count, () => `(${columns.map(() => '?')})`);
      return this.#database.prepare(`INSERT OR REPLACE INTO ${table} (${columns}) VALUES ${values}`);
    });
  }
}

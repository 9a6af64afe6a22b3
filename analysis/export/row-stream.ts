import { Ledger } from '../../services/projector/ledger.ts';
import { placeRowsOf, StepRows } from '../../services/projector/step-rows.ts';
import type { Changes } from '../../shared/domain/changes-of.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { isCruise } from '../../shared/domain/itinerary.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import type { MoveRow, Tables, TripRow } from '../../shared/store/tables.ts';
import type { TableName } from './targets.ts';

/** Folds events into the rows of a run's tables, and hands each on once, when it is final. */
export class RowStream {
  readonly ledger = new Ledger();
  readonly #listeners = new Map<TableName, (row: never) => void>();
  #rows: StepRows | undefined;
  #waiting: TripRow[] = [];
  /** By vehicle: the moves that may yet be cut short. */
  readonly #cruising = new Map<number, MoveRow>();

  on<T extends TableName>(table: T, listener: (row: Tables[T]) => void): void {
    this.#listeners.set(table, listener);
  }

  /** Takes an event with the state before it. */
  apply(event: WorldEvent, state: WorldState, changes: Changes): void {
    if (this.#listeners.size === 0) return;
    this.ledger.apply(event, state, changes);
    this.#rows ??= new StepRows(state);
    const rows = this.#rows;
    rows.apply(event, state, changes);
    if (event.type !== 'StepEnded') return;
    const step = rows.finish(state, this.ledger, event.stateHash);
    const settled = rows.trips.filter(({ outcome }) => outcome !== 'waiting');
    this.#emit('steps', [step]);
    this.#emit('trips', settled);
    this.#emit('moves', this.#finishedMoves(rows.moves, state));
    this.#emit('zones', rows.zones);
    this.#waiting = rows.trips.filter(({ outcome }) => outcome === 'waiting');
    this.#rows = undefined;
  }

  end({ scenario }: WorldState): void {
    this.#emit('trips', this.#waiting);
    this.#emit('moves', [...this.#cruising.values()]);
    this.#emit('places', placeRowsOf(scenario));
  }

  #finishedMoves(latest: readonly MoveRow[], { itineraries }: WorldState): MoveRow[] {
    const finished: MoveRow[] = [];
    for (const row of latest) {
      const earlier = this.#cruising.get(row.vehicle);
      if (earlier && earlier.step !== row.step) finished.push(earlier);
      this.#cruising.set(row.vehicle, row);
    }
    for (const [vehicle, row] of this.#cruising) {
      if (!isCruise(itineraries.get(vehicle)) && this.#cruising.delete(vehicle)) finished.push(row);
    }
    return finished;
  }

  #emit<T extends TableName>(table: T, rows: readonly Tables[T][]): void {
    const listener = this.#listeners.get(table);
    if (listener) for (const row of rows) listener(row as never);
  }
}

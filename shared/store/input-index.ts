import type { Database, Statement } from 'better-sqlite3';
import type { EventOf } from '../domain/events.ts';

/** The `inputs` table: the ids of all input from outside. It is written in the transaction of the event that it indexes. */
export class InputIndex {
  readonly #insert: Statement<[string, number, string, number | null]>;
  readonly #stepOf: Statement<[string]>;
  readonly #idOf: Statement<[number], string>;

  constructor(database: Database) {
    this.#insert = database.prepare('INSERT INTO inputs VALUES (?, ?, ?, ?)');
    this.#stepOf = database.prepare('SELECT step FROM inputs WHERE id = ?');
    this.#idOf = database.prepare<[number], string>('SELECT id FROM inputs WHERE request = ?').pluck();
  }

  add(step: number, { inputs, firstRequest }: EventOf<'InputsTaken'>): void {
    let request = firstRequest;
    for (const { id, type } of inputs) this.#insert.run(id, step, type, type === 'request' ? request++ : null);
  }

  has(id: string): boolean {
    return this.#stepOf.get(id) !== undefined;
  }

  idOfRequest(request: number): string | null {
    return this.#idOf.get(request) ?? null;
  }
}

import { hash } from 'node:crypto';
import type { Database, Statement, Transaction } from 'better-sqlite3';
import { EVENT_VERSION, type Logged, loggedSchema, runId, type WorldEvent } from '../domain/events.ts';
import { validate } from '../validate.ts';
import { formatData, parseData } from './event-data.ts';
import { InputIndex } from './input-index.ts';
import { recallStart, rememberStart } from './last-start.ts';

export interface EventRow {
  readonly seq: number;
  readonly step: number;
  readonly type: string;
  readonly version: number;
  readonly checksum: string;
  /** The event's JSON, without its type, as `formatData` writes it. */
  readonly data: string;
}

const PAGE_BYTES = 512 * 1024;

/** The `events` table. Statements run synchronously, so no other work can interleave with a transaction. */
export class EventLog {
  readonly #database: Database;
  readonly #insert: Statement<[number, number, string, number, string, string]>;
  readonly #after: Statement<[number], EventRow>;
  readonly #transaction: Transaction<(work: () => void) => void>;
  #inputs: InputIndex | undefined;
  #last: { readonly seq: number; readonly checksum: string } | undefined;

  constructor(database: Database) {
    this.#database = database;
    this.#insert = database.prepare('INSERT INTO events VALUES (?, ?, ?, ?, ?, ?)');
    this.#transaction = database.transaction((work) => work());
    this.#after = database.prepare('SELECT * FROM events WHERE seq > ? ORDER BY seq');
  }

  /** The last event when first asked, then the last that this object appended: a rival writer makes `append` fail. */
  get #tail(): { readonly seq: number; readonly checksum: string } {
    this.#last ??= this.#database
      .prepare<[], EventRow>('SELECT seq, checksum FROM events ORDER BY seq DESC LIMIT 1')
      .get() ?? { seq: 0, checksum: '' };
    return this.#last;
  }

  get lastSeq(): number {
    return this.#tail.seq;
  }

  get inputs(): InputIndex {
    this.#inputs ??= new InputIndex(this.#database);
    return this.#inputs;
  }

  /** Tells one run from another that has its id. */
  firstChecksum(): string {
    return this.#database.prepare('SELECT checksum FROM events WHERE seq = 1').pluck().get() as string;
  }

  lastType(): string {
    return this.#database.prepare('SELECT type FROM events ORDER BY seq DESC LIMIT 1').pluck().get() as string;
  }

  /** Who last decided an event of this type, fallbacks aside. */
  lastDecider(type: WorldEvent['type']): string | undefined {
    const sql =
      "SELECT data ->> 'by' AS who FROM events WHERE type = ? AND who <> 'fallback' ORDER BY seq DESC LIMIT 1";
    return this.#database.prepare(sql).pluck().get(type) as string | undefined;
  }

  runId(): string {
    // The id comes first, which spares reading the whole scenario's JSON.
    const read = (what: string): unknown =>
      this.#database.prepare(`SELECT ${what} FROM events WHERE seq = 1`).pluck().get();
    const id = String(read('substr(data, 1, 100)')).match(/^{"run":"([\w-]+)"/)?.[1] ?? read("data ->> 'run'");
    return validate(runId, id, `The run id in ${this.#database.name}`);
  }

  /** Stores a step's events in one transaction. */
  append(step: number, events: readonly WorldEvent[]): Logged[] {
    let { seq, checksum } = this.#tail;
    const logged: Logged[] = [];
    this.#transaction.immediate(() => {
      for (const event of events) {
        const { type, ...fields } = event;
        const row = { seq: ++seq, step, type, version: EVENT_VERSION, data: formatData(fields) };
        checksum = checksumOf(checksum, row);
        this.#insert.run(seq, step, type, EVENT_VERSION, checksum, row.data);
        if (event.type === 'RunStarted') rememberStart(checksum, event);
        if (event.type === 'InputsTaken') this.inputs.add(step, event);
        logged.push({ seq, step, version: EVENT_VERSION, event });
      }
    });
    this.#last = { seq, checksum };
    return logged;
  }

  /** The connection can run nothing else until the iteration ends. */
  rows(afterSeq = 0): IterableIterator<EventRow> {
    return this.#after.iterate(afterSeq);
  }

  /** All the events. They are read a page at a time, so the connection is free in between. */
  *events(): Generator<Logged> {
    for (const page of this.pages()) yield* page;
  }

  *pages(): Generator<Logged[]> {
    for (let page = this.page(0); page.length > 0; page = this.page(page[page.length - 1].seq)) yield page;
  }

  /** The next events, up to the end of a step: about half a megabyte of them, or all that are left. */
  page(afterSeq: number): Logged[] {
    const events: Logged[] = [];
    let bytes = 0;
    for (const row of this.rows(afterSeq)) {
      events.push(parseRow(row));
      bytes += row.data.length;
      if (bytes >= PAGE_BYTES && (row.type === 'StepEnded' || row.type === 'FleetPlaced')) break;
    }
    return events;
  }
}

/** Chains each row to the one before, so that a change to any stored byte shows. */
export function checksumOf(previous: string, { seq, step, type, version, data }: Omit<EventRow, 'checksum'>): string {
  return hash('sha256', `${previous} ${seq} ${step} ${type} ${version} ${data}`).slice(0, 16);
}

export function parseRow({ seq, step, type, version, checksum, data }: EventRow): Logged {
  const known = type === 'RunStarted' && recallStart(checksum);
  if (known) return { seq, step, version: EVENT_VERSION, event: known };
  const row = { seq, step, version, event: { type, ...parseData(data) } };
  const logged = validate(loggedSchema, row, `event ${seq}`, type === 'RunStarted');
  if (logged.event.type === 'RunStarted') rememberStart(checksum, logged.event);
  return logged;
}

import type { Database } from 'better-sqlite3';
import { perObject } from '../../shared/collections.ts';
import { City } from '../../shared/domain/city.ts';
import type { EventOf } from '../../shared/domain/events.ts';
import { Lineup, lineupOf } from '../../shared/domain/lineup.ts';
import { MARKED_EVENTS, type Mark, markOf } from '../../shared/domain/marks.ts';
import { initialState } from '../../shared/domain/state.ts';
import { InputError } from '../../shared/errors.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { stepsInTables } from '../../shared/store/derived-tables.ts';
import { type EventRow, parseRow } from '../../shared/store/event-log.ts';
import { readRunFile } from '../../shared/store/run-file.ts';
import type { RunInfo } from './api.ts';

/** What a run file says of its run, read as the file grows. The file is open only while it is being read. */
export class RunRecord {
  readonly file: string;
  readonly run: string;
  readonly scenario: Scenario;
  readonly marks: Mark[] = [];
  parent: RunInfo['parent'] = null;
  ended = false;
  /** Steps in the log, and in the tables, which may lag. */
  loggedSteps = 0;
  projectedSteps = 0;
  readonly #history: { step: number; settings: Settings }[];
  readonly #cityFor = perObject((settings: Settings) => new City(this.scenario, settings));
  readonly #checksum: string;
  #readSeq = 1;
  #lineup: Lineup | undefined;

  constructor(file: string) {
    this.file = file;
    const first = readRunFile(
      file,
      (database) => database.prepare('SELECT * FROM events WHERE seq = 1').get() as EventRow,
    );
    const { run, scenario, settings } = initialState(parseRow(first).event as EventOf<'RunStarted'>);
    [this.run, this.scenario, this.#checksum] = [run, scenario, first.checksum];
    this.#history = [{ step: 0, settings }];
    this.refresh();
  }

  read<T>(query: (database: Database) => T): T {
    return readRunFile(this.file, (database) => {
      if (database.prepare('SELECT checksum FROM events WHERE seq = 1').pluck().get() !== this.#checksum) {
        throw new InputError(`${this.file} now holds another run. Start the server again.`);
      }
      return database.transaction(query)(database);
    });
  }

  refresh(): this {
    this.read((database) => {
      const types = [...MARKED_EVENTS, 'FleetChanged', 'RunEnded'].map((type) => `'${type}'`);
      const rows = database.prepare<[number], EventRow>(`SELECT * FROM events WHERE seq > ? AND type IN (${types})`);
      for (const { step, event } of rows.all(this.#readSeq).map(parseRow)) {
        const mark = markOf(step, event);
        if (mark) this.marks.push(mark);
        if (event.type === 'RunEnded') this.ended = true;
        else if (event.type === 'RunForked') this.parent = { run: event.parent, atStep: step };
        else if (event.type === 'FleetChanged')
          this.#lineup = event.lineup && new Lineup(event.lineup.kinds, event.lineup.retired);
        else if (event.type === 'SettingsChanged')
          this.#history.push({ step, settings: { ...this.cityAt().settings, ...event.settings } });
      }
      const last = database.prepare('SELECT seq, step, type FROM events ORDER BY seq DESC LIMIT 1').get() as EventRow;
      this.#readSeq = last.seq;
      this.loggedSteps = last.step + (last.type === 'StepEnded' || last.type === 'RunEnded' ? 1 : 0);
      this.projectedSteps = stepsInTables(database);
    });
    return this;
  }

  /** The vehicles as they are now. */
  get lineup(): Lineup {
    return lineupOf({ lineup: this.#lineup, settings: this.cityAt().settings });
  }

  /** Under the settings of a step, or the latest. */
  cityAt(step = Number.POSITIVE_INFINITY): City {
    return this.#cityFor((this.#history.findLast((change) => change.step <= step) ?? this.#history[0]).settings);
  }
}

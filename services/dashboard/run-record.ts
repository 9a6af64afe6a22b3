import type { Database } from 'better-sqlite3';
import type { Compilable } from 'kysely';
import { perObject } from '../../shared/collections.ts';
import { City } from '../../shared/domain/city.ts';
import type { EventOf } from '../../shared/domain/events.ts';
import { Lineup, lineupOf } from '../../shared/domain/lineup.ts';
import { MARKED_EVENTS, type Mark, markOf } from '../../shared/domain/marks.ts';
import { hasStages } from '../../shared/domain/stages.ts';
import { initialState } from '../../shared/domain/state.ts';
import { InputError } from '../../shared/errors.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { stepsInTables } from '../../shared/store/derived-tables.ts';
import { parseRow } from '../../shared/store/event-log.ts';
import { allRows, firstEvent, tables } from '../../shared/store/queries.ts';
import { readRunFile } from '../../shared/store/run-file.ts';
import type { RunInfo } from './api.ts';

const EVENTS = tables.selectFrom('events');
const FIRST_CHECKSUM = EVENTS.select('checksum').where('seq', '=', 1);
const LAST_EVENT = EVENTS.select(['seq', 'step', 'type']).orderBy('seq', 'desc').limit(1);
const NOTED_EVENTS = EVENTS.selectAll().where('type', 'in', [...MARKED_EVENTS, 'FleetChanged', 'RunEnded']);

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
    const first = readRunFile(file, firstEvent);
    const { run, scenario, settings } = initialState(parseRow(first).event as EventOf<'RunStarted'>);
    this.run = run;
    this.scenario = scenario;
    this.#checksum = first.checksum;
    this.#history = [{ step: 0, settings }];
    this.refresh();
  }

  read<T>(query: (database: Database) => T): T {
    return readRunFile(this.file, (database) => {
      if (allRows(database, FIRST_CHECKSUM)[0]?.checksum !== this.#checksum) {
        throw new InputError(`${this.file} now holds another run. Start the server again.`);
      }
      return database.transaction(query)(database);
    });
  }

  rows<Row>(query: Compilable<Row>): Row[] {
    return this.read((database) => allRows(database, query));
  }

  refresh(): this {
    this.read((database) => {
      for (const { step, event } of allRows(database, NOTED_EVENTS.where('seq', '>', this.#readSeq)).map(parseRow)) {
        const mark = markOf(step, event);
        if (mark) this.marks.push(mark);
        if (event.type === 'RunEnded') this.ended = true;
        else if (event.type === 'RunForked') this.parent = { run: event.parent, atStep: step };
        else if (event.type === 'FleetChanged')
          this.#lineup = event.lineup && new Lineup(event.lineup.kinds, event.lineup.retired);
        else if (event.type === 'SettingsChanged')
          this.#history.push({ step, settings: { ...this.cityAt().settings, ...event.settings } });
      }
      const [last] = allRows(database, LAST_EVENT);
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

  /** Whether rides had stages in any step. */
  get hasStages(): boolean {
    return this.#history.some(({ settings }) => hasStages(this.scenario, settings));
  }

  /** Under the settings of a step, or the latest. */
  cityAt(step = Number.POSITIVE_INFINITY): City {
    return this.#cityFor((this.#history.findLast((change) => change.step <= step) ?? this.#history[0]).settings);
  }
}

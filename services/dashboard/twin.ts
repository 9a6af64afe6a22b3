import type { Database } from 'better-sqlite3';
import type { Bus } from '../../shared/bus/bus.ts';
import { City } from '../../shared/domain/city.ts';
import type { EventOf } from '../../shared/domain/events.ts';
import { initialState } from '../../shared/domain/state.ts';
import { EventLog, type EventRow, parseRow } from '../../shared/store/event-log.ts';
import { openForReading } from '../../shared/store/run-file.ts';

/** A run as the HTTP API sees it: its file, and the bus on which its world may be. */
export class Twin {
  readonly run: string;
  readonly bus: Bus;
  readonly #database: Database;
  #city: City;
  #readSeq = 0;
  #step = 0;
  #ended = false;

  constructor(bus: Bus, file: string) {
    this.bus = bus;
    this.#database = openForReading(file);
    const { run, scenario, settings } = initialState(
      new EventLog(this.#database).page(0)[0].event as EventOf<'RunStarted'>,
    );
    this.run = run;
    this.#city = new City(scenario, settings);
  }

  /** As the file has it, which needs no world. */
  now(): { city: City; step: number; ended: boolean } {
    const rows = this.#database.prepare<[number], EventRow>(
      "SELECT * FROM events WHERE seq > ? AND type IN ('SettingsChanged', 'StepEnded', 'RunEnded') ORDER BY seq",
    );
    for (const { seq, step, event } of rows.all(this.#readSeq).map(parseRow)) {
      this.#readSeq = seq;
      if (event.type === 'StepEnded') this.#step = step + 1;
      else if (event.type === 'RunEnded') this.#ended = true;
      else if (event.type === 'SettingsChanged') {
        this.#city = new City(this.#city.scenario, { ...this.#city.settings, ...event.settings });
      }
    }
    return { city: this.#city, step: this.#step, ended: this.#ended };
  }

  close(): void {
    this.#database.close();
  }
}

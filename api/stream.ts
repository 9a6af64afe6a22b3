import { LocalRun } from '../runtime/local-run.ts';
import { type NewRun, prepareRun } from '../runtime/prepare-run.ts';
import { Ledger } from '../services/projector/ledger.ts';
import { replayLog } from '../services/projector/replay.ts';
import type { WorldEvent } from '../shared/domain/events.ts';
import { foldEvent } from '../shared/domain/evolve.ts';
import type { WorldState } from '../shared/domain/state.ts';
import type { Measures } from '../shared/protocol/measures.ts';
import { EventLog } from '../shared/store/event-log.ts';
import { openForReading } from '../shared/store/run-file.ts';

export interface StepReport {
  readonly step: number;
  /** All since the last report, up to the step's `StepEnded`. The first report has the run's opening too. */
  readonly events: readonly WorldEvent[];
  /** Of the run so far. */
  readonly measures: Measures;
}

/** The steps of a run file, or of a new run, which is played only as far as it is read and is not kept. */
export function stream(source: string | Omit<NewRun, 'runId' | 'force'>): AsyncGenerator<StepReport> {
  return typeof source === 'string' ? stored(source) : played(source);
}

async function* played(options: NewRun): AsyncGenerator<StepReport> {
  const { scenario, settings, own } = await prepareRun(options);
  const run = await LocalRun.start(scenario, settings, own);
  for (let step = 0; !run.isOver; step++) {
    const events = await run.step();
    yield { step, events: step === 0 ? [...run.opening, ...events] : events, measures: run.measures() };
  }
}

/** The whole file is checked before any of it is given out. */
async function* stored(file: string): AsyncGenerator<StepReport> {
  const steps = replayLog(file).state.step;
  const database = openForReading(file);
  try {
    const ledger = new Ledger();
    let state: WorldState | undefined;
    let events: WorldEvent[] = [];
    for (const { step, event } of new EventLog(database).events()) {
      if (step >= steps) return;
      events.push(event);
      state = foldEvent(state, event, (...seen) => ledger.apply(...seen));
      if (event.type !== 'StepEnded') continue;
      yield { step, events, measures: ledger.measures(state) };
      events = [];
    }
  } finally {
    database.close();
  }
}

import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { type Bus, NoAnswer, type Unsubscribe } from '../../shared/bus/bus.ts';
import { listen } from '../../shared/bus/calls.ts';
import { plannedSteps } from '../../shared/domain/open-end.ts';
import { messageOf } from '../../shared/errors.ts';
import { type RunStatus, STATUS_TOPIC } from '../../shared/protocol/endpoints.ts';
import { hasCheckedWaits } from '../../shared/scenario/check.ts';
import { FIXED_PRICES } from '../../shared/scenario/settings.ts';
import type { RunInfo, ServiceHealth } from './api.ts';
import { RunRecord } from './run-record.ts';

/** Finds the bus on which a run file's world may be. */
export type Reach = (file: string) => Promise<Bus | null>;

/** A world announces itself every second. */
const SILENCE_MS = 3500;
const QUIET_FILE_MS = 10_000;
const PROJECTOR_LAG_STEPS = 20;

/** A run as the dashboard sees it: its file, and its world if that can be heard. */
export class Twin {
  readonly record: RunRecord;
  /** Why the process that was writing the run gave up. */
  failure: string | null = null;
  /** Whether a process of this server's is writing the run. */
  forking = false;
  readonly #reach: Reach;
  #bus: Bus | null = null;
  #unsubscribe: Unsubscribe = () => {};
  #heard: { status: RunStatus; atMs: number } | undefined;

  constructor(file: string, reach: Reach) {
    this.record = new RunRecord(file);
    this.#reach = reach;
  }

  async bus(): Promise<Bus> {
    const bus = await this.#reach(this.record.file);
    if (!bus) throw new NoAnswer('it is not running on a NATS server that the dashboard knows');
    if (bus !== this.#bus) {
      this.#unsubscribe();
      this.#bus = bus;
      this.#unsubscribe = listen(bus, this.record.run, STATUS_TOPIC, (status) => {
        this.#heard = { status, atMs: performance.now() };
      });
    }
    return bus;
  }

  info(): RunInfo {
    const { record } = this;
    let trouble = this.failure;
    try {
      if (!record.ended || record.projectedSteps < record.loggedSteps) record.refresh();
    } catch (error) {
      trouble = messageOf(error);
    }
    // The answer is heard by a later call. Until then the run counts as out of reach.
    if (!record.ended && !this.#status) this.bus().catch(() => {});
    trouble ??= this.#status?.failure?.message ?? null;
    const { settings } = record.cityAt();
    const done = record.ended && record.projectedSteps >= record.loggedSteps;
    const unfinished = this.#status ? 'live' : this.forking || isBeingWritten(record.file) ? 'running' : 'stopped';
    if (record.ended && !done && unfinished === 'stopped') {
      trouble ??= `Its tables lack steps. Fill them with: mixfleet replay ${basename(record.file)} --rebuild`;
    }
    return {
      run: record.run,
      file: basename(record.file),
      scenario: record.scenario.name,
      synthetic: record.scenario.synthetic ?? false,
      waitsAreChecked: hasCheckedWaits(record.scenario),
      hasStages: record.hasStages,
      currency: record.scenario.currency,
      steps: record.projectedSteps,
      totalSteps: plannedSteps(settings),
      phase: done ? 'finished' : trouble ? 'failed' : unfinished,
      settings,
      parent: record.parent,
      health: done ? [] : this.#health(trouble),
    };
  }

  close(): void {
    this.#unsubscribe();
  }

  get #status(): RunStatus | undefined {
    return this.#heard && performance.now() - this.#heard.atMs < SILENCE_MS ? this.#heard.status : undefined;
  }

  #health(trouble: string | null): ServiceHealth[] {
    const status = this.#status;
    if (!status) return trouble || this.#heard ? [{ service: 'world', trouble: trouble ?? 'not answering' }] : [];
    const asked = [
      'demand',
      'drivers',
      'controller',
      ...(status.settings.pricer === FIXED_PRICES ? [] : ['pricer']),
      ...(status.settings.liveInput ? ['input'] : []),
    ];
    const lag = this.record.loggedSteps - this.record.projectedSteps;
    return [
      { service: 'world', trouble },
      ...asked.map((service) => ({ service, trouble: status.silent.includes(service) ? 'not answering' : null })),
      { service: 'projector', trouble: lag > PROJECTOR_LAG_STEPS ? `${lag} steps behind` : null },
    ];
  }
}

/** A killed world leaves its lock's file behind, so the log must also have changed lately. */
function isBeingWritten(file: string): boolean {
  const changedMs = statSync(`${file}-wal`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return existsSync(`${file}-lock`) && Date.now() - changedMs < QUIET_FILE_MS;
}

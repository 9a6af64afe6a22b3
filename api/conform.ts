import { modelNamed } from '../runtime/service-setup.ts';
import { startService } from '../runtime/start-service.ts';
import { openTransport } from '../runtime/transport.ts';
import { newRunId } from '../services/world/start.ts';
import type { Bus } from '../shared/bus/bus.ts';
import { NatsBus } from '../shared/bus/nats-bus.ts';
import { sum } from '../shared/collections.ts';
import { InputError } from '../shared/errors.ts';
import { subjectOf, WORLD_SCENARIO } from '../shared/protocol/endpoints.ts';
import type { Lane } from '../shared/protocol/lanes.ts';
import { MOST_UNKNOWN_KEYS } from '../shared/protocol/unknown-keys.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import type { Settings } from '../shared/scenario/settings.ts';
import { needsCoordinates } from './conform/coordinates.ts';
import { Examiner, type Exchange, type Reply } from './conform/examiner.ts';
import { type ConformReport, Findings, type Role } from './conform/findings.ts';
import { play } from './conform/play.ts';
import { type Parcelled, probe } from './conform/probes.ts';
import { type Program, startProgram } from './conform/program.ts';
import { review } from './conform/review.ts';
import { townsFor } from './conform/towns.ts';

export interface ConformOptions {
  /** The default is `drivers`. */
  readonly role?: Role;
  /** A built-in name, the path of a scenario file, or a scenario. The default is a small town, with and without coordinates. */
  readonly scenario?: string | Scenario;
  /** These override the scenario's. */
  readonly settings?: Partial<Settings>;
  readonly nats?: string;
  /** A local module or a built-in name, to check in this process. With `nats`, its messages go through that server. */
  readonly model?: string;
  /** The program to start and its arguments, or nothing if it runs already. */
  readonly command?: readonly string[];
  readonly timeoutMs?: number;
  readonly slowMs?: number;
  readonly signal?: AbortSignal;
}

/** The services in this lane hear no question but those of their own run, and no plug-in hears theirs. */
const MODEL_LANE: Lane = 'own';

/** Plays the start of a scenario against a model, and reports all that it gets wrong. */
export async function conform(options: ConformOptions): Promise<ConformReport> {
  const { role = 'drivers', nats, model, command = [], timeoutMs = 10_000, slowMs = 1500 } = options;
  const { signal = new AbortController().signal } = options;
  if (model === undefined ? command.length === 0 && nats === undefined : command.length > 0) {
    throw new InputError(
      'Name one thing to check: a command after --, a running service with --nats URL, or a module with --model.',
    );
  }
  const towns = townsFor(options.scenario, options.settings ?? {});
  const { bus, url, close } = await openTransport(model === undefined ? { bus: 'nats', nats } : { nats });
  const findings = new Findings();
  let program: Program | undefined;
  const startAfresh = async (): Promise<Examiner> => {
    await program?.stop();
    if (url !== null && command.length > 0) program = await startProgram(command, url);
    const lane = model === undefined ? undefined : MODEL_LANE;
    return new Examiner(bus, findings, { timeoutMs, signal, ended: program?.ended }, lane);
  };
  try {
    const examiner = await startAfresh();
    const answered: Exchange[] = [];
    const played: string[] = [];
    const warnings: string[] = [];
    for (const town of towns) {
      const { runId, parcelled } = await openRun(bus, town.scenario, role, model);
      if (towns.length > 1) findings.town = town.scenario.name;
      const { exchanges, fault } = await play(examiner, { role, runId, town, signal });
      // A program may have ended on the missing key.
      if (fault && played.length > 0 && (await needsCoordinates(await startAfresh(), answered))) {
        warnings.push(`It works only in scenarios with coordinates, so it was checked in no other. ${fault.text}`);
        break;
      }
      answered.push(...exchanges);
      played.push(town.scenario.name);
      findings.reopen();
      review(exchanges, town.scenario.zones.length, slowMs, findings);
      if (fault) {
        findings.add(fault.check, 'play', fault.text);
        break;
      }
      findings.done('answers', 'valid', 'echo', 'orders', 'speed');
      await probe(examiner, exchanges, parcelled);
    }
    const checks = findings.results();
    const unknownKeys = [...new Set(answered.flatMap((exchange) => exchange.warnings))].slice(0, MOST_UNKNOWN_KEYS);
    return {
      passed: checks.every((check) => check.status === 'passed'),
      role,
      by: answered[0]?.reply.by ?? null,
      scenarios: played,
      orders: sum(answered.map(({ reply }) => ordersIn(reply))),
      checks,
      warnings: [...unknownKeys, ...warnings],
    };
  } finally {
    await program?.stop();
    await close();
  }
}

/** Serves a scenario under two new run ids, the second as a parcel, and the model if it is to run in this process. */
async function openRun(
  bus: Bus,
  scenario: Scenario,
  role: Role,
  model: string | undefined,
): Promise<{ runId: string; parcelled: Parcelled }> {
  const runId = `conform-${newRunId()}`;
  const largestBytes = (bus instanceof NatsBus && bus.connection.info?.max_payload) || 2 ** 20;
  const parcelled = { run: `${runId}-large`, padding: ' '.repeat(largestBytes) };
  bus.serve(subjectOf(runId, WORLD_SCENARIO), async () => ({ scenario }));
  bus.serve(subjectOf(parcelled.run, WORLD_SCENARIO), async () => ({ scenario, padding: parcelled.padding }));
  if (model !== undefined) {
    const setup = { [role]: await modelNamed(role, model), lane: MODEL_LANE };
    for (const run of [runId, parcelled.run]) await startService(role, bus, { ...setup, run });
  }
  await bus.flush();
  return { runId, parcelled };
}

function ordersIn({ assignments, nextRides, offers, holds, moves, multipliers, strategic }: Reply): number {
  return sum(
    [assignments, nextRides, offers, holds, moves, multipliers, strategic?.declines, strategic?.appeal].map(
      (list) => list?.length ?? 0,
    ),
  );
}

import { randomUUID } from 'node:crypto';
import type { Database } from 'better-sqlite3';
import { withScratchRun } from '../../runtime/scratch-run.ts';
import { OperatingError } from '../../shared/errors.ts';
import { REFUSAL_CURES } from '../../shared/look/refusals.ts';
import type { AcceptObservation } from '../../shared/protocol/decisions.ts';
import { type Endpoint, TURNS } from '../../shared/protocol/endpoints.ts';
import { EXTERNAL } from '../../shared/protocol/models.ts';
import { FIXED_PRICES, type Settings } from '../../shared/scenario/settings.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { readRunFile } from '../../shared/store/run-file.ts';
import { run } from '../run.ts';
import { type Examiner, type Exchange, type Fault, placeOf, type Question } from './examiner.ts';
import type { Findings, Role } from './findings.ts';
import { withOffers } from './offers.ts';
import type { Town } from './towns.ts';

/** The other roles are played by quick models, unless the settings name others. */
const OTHERS = { controller: 'greedy', drivers: 'individual' } satisfies Partial<Settings>;

interface Stage {
  readonly role: Role;
  readonly runId: string;
  readonly town: Town;
  readonly signal: AbortSignal;
}

/** Plays a real run in this process, passing one role's turns to the service. It stops at the first unusable answer. */
export async function play(
  examiner: Examiner,
  { role, runId, town, signal }: Stage,
): Promise<{ exchanges: Exchange[]; fault?: Fault }> {
  const { scenario } = town;
  const exchanges: Exchange[] = [];
  let memo: { memo: unknown; memoBy: string | null } = { memo: null, memoBy: null };
  let fault: Fault | undefined;
  const stop = (found: Fault): never => {
    fault = found;
    throw new OperatingError(found.text);
  };
  const relay =
    (endpoint: Endpoint) =>
    async (observation: object): Promise<never> => {
      const seen = observation as Question;
      const settings = { ...(seen.settings as Settings), [role]: EXTERNAL };
      const answer = await examiner.ask(endpoint, { ...seen, ...memo, settings, run: runId, turn: randomUUID() });
      if ('check' in answer) return stop(answer);
      const { length = scenario.zones.length } = answer.reply.multipliers ?? {};
      if (length !== scenario.zones.length) {
        return stop({
          check: 'orders',
          text: `${placeOf(answer)}: it gave ${length} multipliers for ${scenario.zones.length} zones.`,
        });
      }
      exchanges.push(answer);
      if (answer.reply.memo !== undefined) memo = { memo: answer.reply.memo, memoBy: answer.reply.by };
      return { ...answer.reply, memo: undefined } as never;
    };
  const name = 'under test';
  const model = {
    drivers: {
      name,
      reposition: relay(TURNS.reposition),
      accept: (seen: AcceptObservation) => relay(TURNS.accept)(withOffers(seen)),
    },
    controller: { name, decide: relay(TURNS.control) },
    pricer: { name, price: relay(TURNS.price) },
  }[role];
  const pricer = scenario.settings?.pricer === EXTERNAL ? FIXED_PRICES : scenario.settings?.pricer;
  const settings = { ...OTHERS, pricer, ...town.settings };

  return withScratchRun(async (out) => {
    await run({ scenario, settings, [role]: model, out, bus: 'memory', signal }).catch((error) => {
      if (!fault) throw error;
    });
    readRunFile(out, (database) => reportRefusals(database, role, examiner.findings));
    return { exchanges, fault };
  });
}

function reportRefusals(database: Database, role: Role, findings: Findings): void {
  for (const { step, event } of new EventLog(database).events()) {
    if (event.type !== 'DecisionsRefused') continue;
    for (const { reason, vehicle, request, to, depot } of event.refusals) {
      const turn = role === 'controller' ? TURNS.control : to === undefined ? TURNS.accept : TURNS.reposition;
      const [kind, number] = Object.entries({ zone: to, request, depot }).find(([, id]) => id !== undefined) ?? [];
      const aim = kind ? `${kind} ${number}` : 'stop charging';
      const order = `${vehicle === undefined ? `the ${role === 'drivers' ? 'decline or appeal' : 'bonus or hold'} for` : `vehicle ${vehicle} to`} ${aim}`;
      const text = `${turn.name}, step ${step}: ${order} was refused as ${reason}. ${REFUSAL_CURES[reason]}`;
      findings.add('orders', reason, text);
    }
  }
}

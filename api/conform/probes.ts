import { randomUUID } from 'node:crypto';
import { sum } from '../../shared/collections.ts';
import { type Examiner, type Exchange, placeOf, type Question, type Reply } from './examiner.ts';
import type { Check } from './findings.ts';

export interface Parcelled {
  /** A run whose scenario comes as a parcel. */
  readonly run: string;
  /** Text that makes any message too large for the server. */
  readonly padding: string;
}

/** Asks the play's questions again, and variations on them that a real run can bring. */
export async function probe(examiner: Examiner, exchanges: readonly Exchange[], parcelled: Parcelled): Promise<void> {
  const { findings } = examiner;
  const vary = async (
    check: Check,
    what: string,
    { endpoint, question }: Exchange,
    change: Partial<Question>,
  ): Promise<Reply | undefined> => {
    const answer = await examiner.ask(endpoint, { ...question, turn: randomUUID(), ...change });
    if (!('check' in answer)) return answer.reply;
    findings.add(check, what, `${what}: ${answer.text}`);
    return undefined;
  };
  const compare = (check: Check, exchange: Exchange, replies: (Reply | undefined)[], explanation: string): void => {
    const [before, after] = replies.map((reply) => reply && { ...reply, solve: undefined });
    const change = before && after && firstDifference(before, after, '');
    if (change) findings.add(check, explanation, `${placeOf(exchange)}: ${change}. ${explanation}`);
  };

  // Backwards, so that a service that keeps state between turns meets each question with the wrong state.
  for (const exchange of exchanges.toReversed()) {
    const again = await vary('repeatable', 'Asked again', exchange, {});
    const resent = again && (await vary('repeatable', 'Asked again', exchange, {}));
    if (!resent) return;
    compare('repeatable', exchange, [again, resent], REPEATED);
    if (!findings.has('repeatable')) compare('memo', exchange, [exchange.reply, again], HIDDEN_STATE);
  }
  const lastOfEach = [...new Map(exchanges.map((exchange) => [exchange.endpoint, exchange])).values()];
  for (const exchange of lastOfEach) {
    const { question, reply } = exchange;
    const same = await vary('repeatable', 'Asked with the same turn', exchange, { turn: question.turn });
    if (!findings.has('memo')) compare('repeatable', exchange, [reply, same], REPEATED);
    const fresh = await vary('memo', 'With a null memo, as after a swap', exchange, { memo: null, memoBy: null });
    const foreign = { memo: { left: ['by', 'another'] }, memoBy: `not ${reply.by}` };
    const swapped = await vary('memo', "With another model's memo (see memoBy)", exchange, foreign);
    if (!findings.has('repeatable') && !findings.has('memo')) compare('memo', exchange, [fresh, swapped], FOREIGN_MEMO);
  }
  findings.done('repeatable', 'memo');

  for (const exchange of lastOfEach) {
    for (const [what, change] of Object.entries(emptied(exchange.question))) {
      const reply = await vary('empty', what, exchange, change);
      const others = 'idleHvs' in change ? reply?.moves : reply?.holds;
      const orders = sum(
        [reply?.assignments, reply?.nextRides, reply?.offers, others].map((list) => list?.length ?? 0),
      );
      if (orders > 0)
        findings.add('empty', what, `${what}: ${placeOf(exchange)}: it gave ${orders} impossible orders.`);
    }
    await vary('keys', 'With the new key "addedLater"', exchange, { addedLater: true });
  }
  findings.done('empty', 'keys');

  for (const exchange of lastOfEach) {
    // The padding is a new key too, so it would fail for that reason alone.
    if (findings.has('keys')) return;
    const read = await vary('parcels', 'With the request as a parcel', exchange, { padding: parcelled.padding });
    if (!read || !(await vary('parcels', 'In a run whose scenario is a parcel', exchange, { run: parcelled.run })))
      break;
  }
  findings.done('parcels');
}

const REPEATED = 'The question was the same. Seed random numbers with settings.seed and the step, and use no clock.';
const HIDDEN_STATE =
  'The question and its memo were the same, but came after later steps. Keep in the memo all that must outlast a turn, or a restart changes the run.';
const FOREIGN_MEMO = "The second question had another model's memo. Treat a memo as null unless memoBy is your name.";

function emptied(question: Question): Record<string, Partial<Question>> {
  const nobody = (question.idleHvs as unknown[]).map(() => []);
  const noOffers = 'offers' in question && { offers: [] };
  const noVehicles = {
    idleHvs: nobody,
    ...noOffers,
    ...('comingFree' in question && { comingFree: noRows(question.comingFree) }),
    ...('idleAvs' in question && { idleAvs: nobody }),
    ...('positions' in question && { positions: noRows(question.positions) }),
  };
  if (!('requests' in question)) return { 'With no idle vehicles': noVehicles };
  const noRequests = {
    requests: [],
    ...noOffers,
    ...('asking' in question && { asking: [] }),
    ...('forecast' in question && { forecast: noRows(question.forecast) }),
  };
  return { 'With no idle vehicles': noVehicles, 'With no requests': noRequests };
}

function noRows(columns: unknown): object {
  return Object.fromEntries(Object.keys(columns ?? {}).map((key) => [key, []]));
}

/** The path of the first value that differs, and both values. */
function firstDifference(before: unknown, after: unknown, path: string): string | undefined {
  if (typeof before !== 'object' || typeof after !== 'object' || before === null || after === null) {
    const show = (value: unknown): string => JSON.stringify(value)?.slice(0, 60) ?? 'missing';
    return before === after ? undefined : `${path} was ${show(before)}, and then ${show(after)}`;
  }
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const inner = Array.isArray(before) ? `${path}[${key}]` : `${path}${path && '.'}${key}`;
    const found = firstDifference(Reflect.get(before, key), Reflect.get(after, key), inner);
    if (found) return found;
  }
  return undefined;
}

import { zeros } from '../../shared/collections.ts';
import { type Exchange, placeOf } from './examiner.ts';
import type { Findings } from './findings.ts';

const LARGEST_MEMO_BYTES = 2 ** 20;

/** Finds what is wrong with replies that the world would take without complaint. */
export function review(exchanges: readonly Exchange[], zones: number, slowMs: number, findings: Findings): void {
  for (const exchange of exchanges) {
    const { by, memo, hvMoves } = exchange.reply;
    const where = placeOf(exchange);
    const first = exchanges[0].reply.by;
    if (by !== first) {
      findings.add(
        'memo',
        'name',
        `${where}: by is "${by}", but was "${first}". A memo belongs to a name, so keep one.`,
      );
    }
    const bytes = Buffer.byteLength(JSON.stringify(memo ?? null));
    if (bytes > LARGEST_MEMO_BYTES) {
      const text = `${where}: the memo has ${bytes} bytes. The log stores each one, so keep it small.`;
      findings.add('memo', 'size', text);
    }
    const problem = hvMoves && chancesProblem(hvMoves, zones);
    if (problem) findings.add('orders', 'chances', `${where}: ${problem}, so the world drops hvMoves.`);
  }
  // The first answer may include fetching the scenario.
  const slow = exchanges.slice(1).filter((exchange) => exchange.tookMs > slowMs);
  for (const exchange of slow.sort((a, b) => b.tookMs - a.tookMs)) {
    const took = `took ${(exchange.tookMs / 1000).toFixed(2)} s, and the limit (--slow) is ${slowMs / 1000} s`;
    const cure = 'The world asks again with the same turn, so a slow service must keep its answer and send it at once.';
    findings.add('speed', 'slow', `${placeOf(exchange)}: the answer ${took}. ${cure}`);
  }
}

function chancesProblem(hvMoves: Exchange['reply']['hvMoves'] & {}, zones: number): string | undefined {
  const leaving = zeros(zones);
  for (const [index, { from, to, probability }] of hvMoves.entries()) {
    if (from >= zones || to >= zones) return `hvMoves[${index}] names a zone beyond ${zones - 1}`;
    leaving[from] += probability;
  }
  const zone = leaving.findIndex((chance) => chance > 1 + 1e-9);
  return zone < 0 ? undefined : `the chances of leaving zone ${zone} add up to ${leaving[zone]}, which is above 1`;
}

import type { ConformReport } from '../../api/conform/findings.ts';
import { plain } from '../output.ts';

const MARKS = { passed: 'ok     ', failed: 'FAILED ', skipped: 'skipped' } as const;

export function formatReport({ passed, role, by, scenarios, orders, checks, warnings }: ConformReport): string {
  const who = `The ${role === 'drivers' ? 'driver model' : role}${by === null ? '' : ` "${by}"`}`;
  const lines = checks.flatMap(({ status, meaning, problems }) => [
    `  ${MARKS[status]}  ${meaning}`,
    ...problems.map((problem) => `             ${problem}`),
  ]);
  const verdict = passed
    ? `${who} conforms in ${scenarios.map((name) => `"${name}"`).join(' and ')}. It gave ${orders === 0 ? 'no orders at all, so none could be checked' : `${orders} orders`}.`
    : `${who} does not conform. The protocol is described in docs/protocol.md.`;
  return plain([...lines, ...warnings.map((warning) => `  warning  ${warning}`), '', verdict].join('\n'));
}

import type { ModelRole } from '../../shared/protocol/models.ts';

export type Role = ModelRole;

export const CHECKS = {
  answers: 'answers every question',
  valid: 'sends valid replies',
  echo: 'repeats the run and the step',
  orders: 'gives possible orders only',
  repeatable: 'gives a repeated question the same answer',
  memo: 'keeps what it learns in its own memo',
  speed: 'answers in time',
  empty: 'copes with no vehicles or no requests',
  keys: 'ignores keys that it does not know',
  parcels: 'reads messages that come as parcels',
} as const;
export type Check = keyof typeof CHECKS;

interface CheckResult {
  readonly check: Check;
  readonly meaning: string;
  /** A check is skipped when an earlier failure stops the play. */
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly problems: readonly string[];
}

export interface ConformReport {
  readonly passed: boolean;
  readonly role: Role;
  /** The name that it signs its replies with. */
  readonly by: string | null;
  /** The names of the scenarios that it was checked in. */
  readonly scenarios: readonly string[];
  /** The assignments, moves, multipliers, declines and appeals that it gave in the play. */
  readonly orders: number;
  readonly checks: readonly CheckResult[];
  /** What fails no check, but may not be meant: unknown keys, and a need for coordinates. */
  readonly warnings: readonly string[];
}

/** Collects the first problem of each kind, and counts its repeats. */
export class Findings {
  /** Named before each problem, where more than one town is played. */
  town: string | undefined;
  readonly #problems = new Map<string, { check: Check; text: string; repeats: number }>();
  readonly #done = new Set<Check>();

  add(check: Check, kind: string, text: string): void {
    const known = this.#problems.get(`${check} ${kind}`);
    if (known) known.repeats++;
    else
      this.#problems.set(`${check} ${kind}`, { check, text: this.town ? `[${this.town}] ${text}` : text, repeats: 0 });
  }

  has(check: Check): boolean {
    return [...this.#problems.values()].some((problem) => problem.check === check);
  }

  done(...checks: Check[]): void {
    for (const check of checks) this.#done.add(check);
  }

  /** A check has passed only if it has in every town. */
  reopen(): void {
    this.#done.clear();
  }

  results(): CheckResult[] {
    return (Object.keys(CHECKS) as Check[]).map((check) => {
      const problems = [...this.#problems.values()]
        .filter((problem) => problem.check === check)
        .map(({ text, repeats }) => (repeats > 0 ? `${text} (And ${repeats} more like it.)` : text));
      const status = problems.length > 0 ? 'failed' : this.#done.has(check) ? 'passed' : 'skipped';
      return { check, meaning: CHECKS[check], status, problems };
    });
  }
}

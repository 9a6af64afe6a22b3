import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { COMMAND_PATH } from '../../runtime/package-root.ts';
import { TABLE_NAMES } from '../../shared/store/tables.ts';
import { processesInGroup } from './processes.ts';

export const VICTIMS = ['world', 'nats-server', 'controller', 'projector', 'drivers', 'demand'] as const;
export type Victim = (typeof VICTIMS)[number];

const HANG_MS = 100_000;

/** Numbers in [0, 1) from a linear congruential generator, stirred so that neighbouring seeds differ at once. */
export function seeded(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
  };
}

export function pidOf(group: number, victim: Victim): number | undefined {
  const mark = victim === 'nats-server' ? 'nats-server -c ' : ` service ${victim} `;
  return processesInGroup(group).find(({ command }) => command.includes(mark))?.pid;
}

export function stepsIn(file: string): number {
  try {
    return read(file, "SELECT step + 1 AS n FROM events WHERE type = 'StepEnded' ORDER BY seq DESC LIMIT 1")[0]
      .n as number;
  } catch {
    return 0;
  }
}

/** The projector's tables as text, without the columns that hold timings. */
export function timelessTables(file: string): string {
  const tables = TABLE_NAMES.map((table) => read(file, `SELECT * FROM ${table} ORDER BY 1, 2`));
  return JSON.stringify(tables, (key, value) => (key === 'solve_ms' ? undefined : value));
}

export interface Ordeal {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
  readonly killed: readonly { readonly victim: Victim; readonly step: number }[];
  readonly leftBehind: number;
}

/**
 * Runs `mixfleet run` and SIGKILLs its processes, each kind once in every six kills. A kill comes either just after the
 * run has moved on, or (with the chance `hasty`) while it may still be recovering from the last.
 */
export async function runWithKills(
  args: readonly string[],
  file: string,
  seed: number,
  kills: number,
  hasty: number,
): Promise<Ordeal> {
  const child = spawn(process.execPath, [COMMAND_PATH, 'run', ...args, '--bus', 'nats', '--out', file, '--json'], {
    detached: true,
  });
  const group = child.pid as number;
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].on('data', (text) => {
      output[stream] += text;
    });
  }
  const closed = once(child, 'close');
  const hang = setTimeout(() => process.kill(-group, 'SIGKILL'), HANG_MS);
  const running = (): boolean => child.exitCode === null && child.signalCode === null;
  const random = seeded(seed);
  const killed: Ordeal['killed'][number][] = [];
  const due: Victim[] = [];
  while (killed.length < kills && running()) {
    if (due.length === 0) due.push(...VICTIMS);
    const [victim] = due.splice(Math.floor(random() * due.length), 1);
    const patient = random() >= hasty;
    while (patient && running() && stepsIn(file) <= (killed.at(-1)?.step ?? 0)) await sleep(20);
    await sleep(random() * (patient ? 30 : 300));
    while (running() && !kill(pidOf(group, victim))) await sleep(100);
    if (running()) killed.push({ victim, step: stepsIn(file) });
  }
  const [code] = await closed;
  clearTimeout(hang);
  return { code, ...output, killed, leftBehind: processesInGroup(group).length };
}

function kill(pid: number | undefined): boolean {
  try {
    return pid !== undefined && process.kill(pid, 'SIGKILL');
  } catch {
    return false;
  }
}

function read(file: string, sql: string): Record<string, unknown>[] {
  const database = new Sqlite(file, { readonly: true, fileMustExist: true });
  try {
    return database.prepare<[], Record<string, unknown>>(sql).all();
  } finally {
    database.close();
  }
}

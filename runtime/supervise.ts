import type { ChildProcess } from 'node:child_process';
import { OperatingError } from '../shared/errors.ts';
import { notify } from '../shared/notify.ts';
import { endChild } from './end-child.ts';

const BACKOFF_MS = 50;
const MOST_CRASHES = 4;
/** A child that lived this long has its earlier crashes forgiven. */
const HEALTHY_MS = 30_000;
/** How long the place of a child that was stopped on purpose stays free for another process, once it is missed. */
const VACANCY_MS = 5000;
const VACANCY_POLL_MS = 100;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** One life of a supervised process. */
export interface Life {
  readonly child: ChildProcess;
  /** Whether it has said that it was asked to stop. */
  askedToStop: boolean;
  lastWords: string;
}

interface Supervision {
  /** The subject of a sentence, such as "The world service". */
  readonly title: string;
  start(): Life;
  needed(): boolean;
  onFailure(error: Error): void;
}

/** Keeps a process running until the returned function is called, which resolves once it is gone. */
export function supervise({ title, start, needed, onFailure }: Supervision): () => Promise<void> {
  let life: Life;
  let timer: NodeJS.Timeout | undefined;
  let stopping = false;
  let crashes = 0;

  const begin = (): void => {
    const bornMs = performance.now();
    life = start();
    life.child.on('error', (error) => {
      life.lastWords = error.message;
    });
    life.child.on('close', (code, signal) => {
      if (stopping) return;
      if (life.askedToStop || STOP_SIGNALS.includes(signal ?? '')) return awaitNeed(0);
      if (signal === 'SIGKILL') return restart('was killed', BACKOFF_MS);
      crashes = performance.now() - bornMs > HEALTHY_MS ? 1 : crashes + 1;
      const cause = life.lastWords || (signal ?? `exit code ${code}`);
      if (crashes < MOST_CRASHES) restart(`crashed (${signal ?? `exit code ${code}`})`, BACKOFF_MS * 2 ** crashes);
      else onFailure(new OperatingError(`${title} crashed ${crashes} times in a row: ${cause}`));
    });
  };
  const restart = (why: string, afterMs: number): void => {
    timer = setTimeout(() => {
      notify(`${title} ${why}. Restarting it.`);
      begin();
    }, afterMs);
  };
  const awaitNeed = (neededMs: number): void => {
    if (neededMs >= VACANCY_MS) restart('was stopped, and nothing took its place', 0);
    else timer = setTimeout(() => awaitNeed(needed() ? neededMs + VACANCY_POLL_MS : 0), VACANCY_POLL_MS);
  };

  begin();
  return () => {
    stopping = true;
    clearTimeout(timer);
    return endChild(life.child);
  };
}

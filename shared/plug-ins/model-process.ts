import { createInterface } from 'node:readline';
import type { City } from '../domain/city.ts';
import { notify } from '../notify.ts';
import type { ModelRole } from '../protocol/models.ts';
import type { Scenario } from '../scenario/schema.ts';
import { type Launched, launch } from './launch.ts';
import { lineOf, type Message, type Reply } from './messages.ts';
import { guardGroup, killGroup } from './process-group.ts';

/** How long an idle process may take to end by itself. */
const GRACE_MS = 1000;

/** One life of the process that runs a model's file. It takes one call at a time. */
export class ModelProcess {
  readonly #launched: Launched;
  readonly #gone: Promise<void>;
  #hear: ((reply: Reply) => void) | undefined;
  #ended: string | undefined;
  #scenario: Scenario | undefined;

  /** Its first reply is the greeting. */
  constructor(role: ModelRole, path: string, onDebugging: () => void) {
    this.#launched = launch(role, path);
    const { language, child, calls, replies } = this.#launched;
    this.#gone = guardGroup(child);
    const cure = language === 'Python' ? '. Install Python 3.11 or later, or name yours in MIXFLEET_PYTHON' : '';
    child.on('error', (error) => this.#end(error.message + cure));
    child.on('close', (code, signal) => this.#end(`${language} ended with ${signal ?? `exit code ${code}`}`));
    // A broken pipe means that the process has ended, which is reported above.
    calls.on('error', () => {});
    const lines = createInterface({ input: replies }).on('error', () => {});
    lines.on('line', (line) => {
      const message = messageIn(line);
      if (!message) notify(line);
      else if ('debugging' in message) onDebugging();
      else this.#deliver(message);
    });
  }

  get pid(): number | undefined {
    return this.#launched.child.pid;
  }

  get hasEnded(): boolean {
    return this.#ended !== undefined;
  }

  call(method: string, turn: object | undefined, { scenario, settings }: City): Promise<Reply> {
    const unsent = scenario === this.#scenario ? undefined : scenario;
    this.#launched.calls.write(lineOf({ method, turn, settings, scenario: unsent }));
    this.#scenario = scenario;
    return this.next();
  }

  /** The process keeps ours alive only while a reply is due. */
  next(): Promise<Reply> {
    if (this.#ended !== undefined) return Promise.resolve({ error: this.#ended });
    const { child, calls, replies } = this.#launched;
    for (const handle of [child, calls, replies]) handle.ref();
    return new Promise((resolve) => {
      this.#hear = (reply) => {
        for (const handle of [child, calls, replies]) handle.unref();
        resolve(reply);
      };
    });
  }

  /** Kills a busy process, and lets an idle one end by itself. Resolves once it is gone. */
  async stop(): Promise<void> {
    const { child, calls } = this.#launched;
    const timer = setTimeout(() => killGroup(child), this.#hear ? 0 : GRACE_MS);
    this.#end('it was stopped');
    calls.end();
    child.ref();
    await this.#gone;
    clearTimeout(timer);
  }

  #end(why: string): void {
    this.#ended ??= why;
    this.#deliver({ error: why });
  }

  #deliver(reply: Reply): void {
    this.#hear?.(reply);
    this.#hear = undefined;
  }
}

/** Python's start-up files, or a script that wraps it, may print before the host can turn that aside. */
function messageIn(line: string): Message | undefined {
  try {
    return line.startsWith('{') ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}

// What passes between mixfleet and the process of a model in a file, as lines of JSON. _host.py speaks the same.
import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';

/** The descriptor on which a JavaScript module's process reads and writes. Python uses its standard input and output. */
export const MODULE_CHANNEL = 3;

/** The value that a process sends first, once it has loaded the file. */
export interface Greeting {
  readonly name: string;
  readonly methods: readonly string[];
  /** Of a policy. */
  readonly lookAhead?: number;
}

export interface Call {
  readonly method: string;
  /** A controller's `check` has none. */
  readonly turn?: object;
  readonly settings: Settings;
  /** Left out when it is the last call's. */
  readonly scenario?: Scenario;
}

export interface Failure {
  readonly error: string;
  /** The file and line, if they are known. */
  readonly place?: string | null;
  readonly isInput?: boolean;
}

export type Reply = { readonly value?: unknown } | Failure;

/** A process may say that it has stopped in a debugger before it replies. */
export type Message = Reply | { readonly debugging: true };

/** Newer versions of Node also end a line at Unicode's two separators, which JSON leaves as they are. */
export function lineOf(message: Call | Message): string {
  return `${JSON.stringify(message).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')}\n`;
}

export interface Mail {
  /** Oldest first. Each is JSON, or the text that was not. */
  readonly messages: readonly unknown[];
  /** Removes these messages. Until it has succeeded, they may be read again. */
  discard(): Promise<void>;
}

/** Where a run's input from outside waits for the world. Any method may reject with `NoAnswer`, or with `UnfitStream`. */
export interface Inbox {
  /** Rejects if the inbox could not be opened, or could lose input. It neither opens nor empties it. */
  check(): Promise<void>;
  /** Starts taking messages, and keeps any that are already there. A new run may be sent what an earlier one had. */
  open(isNewRun?: boolean): Promise<void>;
  /** Drops what an earlier run with the same id left waiting, before it takes any message of a new one. */
  openEmpty(): Promise<void>;
  /** Resolves once the message is stored. */
  push(message: unknown): Promise<void>;
  /** Reads the oldest messages, about as many as hold the given number of inputs, without removing them. */
  peek(mostInputs: number): Promise<Mail>;
  /** Takes no more messages, and reads all that it has. */
  drain(): Promise<readonly unknown[]>;
  /** Takes no more messages, and drops what is left. */
  remove(): Promise<void>;
}

export const NOT_OPEN = 'the run takes no input: it has ended, has not begun, or was started without --pace';

export function inputCount(message: unknown): number {
  return Array.isArray(message) ? Math.max(1, message.length) : 1;
}

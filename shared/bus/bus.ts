export type Unsubscribe = () => void;

/** Carries JSON values between services. Any message may be lost, late or doubled. `*` matches one subject token. */
export interface Bus {
  /** Whether messages stay in this process, where only mixfleet's own code can have sent them. */
  readonly isInProcess?: boolean;
  /** Asks one responder. Rejects with {@link NoAnswer} when none answers in time. */
  request(subject: string, body: unknown, timeoutMs: number): Promise<unknown>;
  /**
   * Answers requests, each of which goes to one server in each `group`. `answer` must not reject, and gives undefined
   * to leave the request to another group.
   */
  serve(subject: string, answer: (body: unknown) => Promise<unknown>, group?: string): Unsubscribe;
  publish(subject: string, body: unknown): void;
  subscribe(subject: string, receive: (body: unknown) => void): Unsubscribe;
  /** Resolves once the server knows of every subscription and has every message sent so far. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

/** A request got no usable answer, and may be sent again. */
export class NoAnswer extends Error {
  override name = 'NoAnswer';
  /** Whether the request has already cost its timeout, so that there is no need to pause before the next. */
  readonly timedOut: boolean;

  constructor(message: string, timedOut = false) {
    super(message);
    this.timedOut = timedOut;
  }
}

/** The message of a `NoAnswer` when nothing serves the subject. */
export const NOT_RUNNING = 'it is not running';

import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { type NatsConnection, PermissionViolationError } from '@nats-io/transport-node';

/** What is denied is tried again sooner than this, so a denial that is not repeated has been lifted. */
const REMEMBERED_MS = 5000;

/** What a server's permissions have lately refused a connection. The server says so and keeps the connection open. */
export class Denials {
  /** Hears of all that is denied, and whether a subscription is among it. */
  onDenied: (why: string, deaf: boolean) => void;
  readonly #connection: NatsConnection;
  readonly #recent = new Map<string, { denial: PermissionViolationError; atMs: number }>();

  constructor(connection: NatsConnection, onDenied: Denials['onDenied']) {
    this.#connection = connection;
    this.onDenied = onDenied;
    void this.#follow();
  }

  /** What is wrong and the cure, or null. */
  get trouble(): string | null {
    const denials = this.#current();
    return denials.length > 0 ? explainDenials(denials) : null;
  }

  #current(): PermissionViolationError[] {
    for (const [key, { atMs }] of this.#recent) if (performance.now() - atMs > REMEMBERED_MS) this.#recent.delete(key);
    return [...this.#recent.values()].map(({ denial }) => denial);
  }

  async #follow(): Promise<void> {
    for await (const status of this.#connection.status()) {
      if (status.type !== 'error' || !(status.error instanceof PermissionViolationError)) continue;
      this.#recent.set(explainDenials([status.error]), { denial: status.error, atMs: performance.now() });
      void this.#tell();
    }
  }

  /** Waits for the server's word on all that has been sent, so that one message names every subject. */
  async #tell(): Promise<void> {
    await this.#connection.flush().catch(() => {});
    await yieldToOthers();
    const denials = this.#current();
    const deaf = denials.some(({ operation }) => operation === 'subscription');
    if (denials.length > 0) this.onDenied(explainDenials(denials), deaf);
  }
}

export function explainDenials(denials: readonly PermissionViolationError[]): string {
  const refused = Object.entries({ subscription: 'subscribe to', publish: 'publish on' }).flatMap(([kind, verb]) => {
    const subjects = denials
      .filter(({ operation }) => operation === kind)
      .map(({ subject }) => subject.replace(/^_INBOX\..*/, '_INBOX.>'));
    return subjects.length > 0 ? `${verb} ${[...new Set(subjects)].sort().join(', ')}` : [];
  });
  return `NATS does not let this user ${refused.join(' or ')}. Let it publish and subscribe on mixfleet.v1.> and _INBOX.>. Live input also needs $JS.API.>, and sweeps need that, $JS.ACK.> and mixfleet-sweep.v1.>.`;
}

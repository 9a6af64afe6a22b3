import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Logger, pino } from 'pino';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { NatsBus } from '../shared/bus/nats-bus.ts';
import { didYouMean, InputError, messageOf } from '../shared/errors.ts';
import type { RunStatus } from '../shared/protocol/endpoints.ts';

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];

/** What an operator sees of a service that runs on its own: JSON logs, /healthz and /metrics. */
export class Monitor {
  readonly log: Logger;
  readonly #registry = new Registry();
  readonly #server = createServer((request, response) => {
    void this.#page(request.url?.split('?')[0]).then(([status, type, body]) => {
      response.writeHead(status, { 'content-type': type }).end(body);
    });
  });
  #waiting: string | null = 'Starting.';
  #bus: NatsBus | undefined;
  #connected = false;
  #status: RunStatus | undefined;

  constructor(service: string) {
    const level = process.env.MIXFLEET_LOG_LEVEL || 'info';
    if (!LEVELS.includes(level)) throw new InputError(`MIXFLEET_LOG_LEVEL is "${level}". ${didYouMean(level, LEVELS)}`);
    const formatters = { level: (label: string): object => ({ level: label }) };
    const base = { service, pid: process.pid };
    this.log = pino({ level, base, formatters, timestamp: pino.stdTimeFunctions.isoTime }, process.stderr);
    this.#registry.setDefaultLabels({ service });
    this.#gauge('healthy', '1 if the service has started, is connected to NATS and is denied nothing there.', () =>
      Number(!this.#trouble),
    );
  }

  async listen(host: string, port: number): Promise<void> {
    collectDefaultMetrics({ register: this.#registry });
    await once(this.#server.listen(port, host), 'listening').catch((error) => {
      throw new InputError(`Cannot serve metrics: ${messageOf(error)}. Choose another --metrics-port or --host.`);
    });
    this.log.info({ host, port: (this.#server.address() as AddressInfo).port }, 'Serving /healthz and /metrics.');
  }

  waiting(why: string): void {
    if (why !== this.#waiting) this.log.warn(`${why} Waiting.`);
    this.#waiting = why;
  }

  fail(why: string): void {
    this.#waiting = why;
  }

  ready(): void {
    this.#waiting = null;
    if (!this.#trouble) this.log.info('Ready.');
  }

  watchBus(bus: NatsBus): void {
    const answers = new Histogram({
      name: 'mixfleet_answer_seconds',
      help: 'Time taken to answer a request.',
      labelNames: ['endpoint', 'outcome'],
      buckets: [0.001, 0.01, 0.1, 1, 10, 60],
      registers: [this.#registry],
    });
    bus.onAnswer = (subject, seconds, failure) => {
      const endpoint = subject
        .split('.')
        .slice(3)
        .join('.')
        .replace(/-stock$/, '');
      if (endpoint.endsWith('.ping')) return;
      answers.observe({ endpoint, outcome: failure?.kind ?? 'ok' }, seconds);
      const level = failure && failure.kind !== 'unavailable' ? 'warn' : 'debug';
      this.log[level]({ endpoint, seconds }, failure?.message ?? 'Answered.');
    };
    let logged = '';
    bus.denials.onDenied = (why) => {
      if (why !== logged) this.log.error(why);
      logged = why;
    };
    this.#bus = bus;
    this.#connected = true;
    void this.#followConnection(bus);
  }

  /** Takes the world's status. */
  hear(status: RunStatus): void {
    const { run, phase, step, steps, stateHash, waitingFor } = status;
    const before = this.#status;
    this.#status = status;
    if (!before) {
      this.#gauge('steps_done', 'Steps that the log holds.', () => this.#status?.step);
      this.#gauge('steps_planned', 'Steps in all.', () => this.#status?.steps);
      this.#gauge('waiting', '1 while a service is not answering.', () => Number(Boolean(this.#status?.waitingFor)));
    }
    if (phase !== before?.phase) this.log.info({ run, phase, step, steps, stateHash }, `The run is ${phase}.`);
    for (const warning of status.mistakes.warnings.slice(before?.mistakes.warnings.length))
      this.log.warn({ run }, warning);
    if (waitingFor && waitingFor !== before?.waitingFor) this.log.warn({ run, step }, `Waiting for ${waitingFor}.`);
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  get #trouble(): string | null {
    return this.#bus?.denials.trouble ?? this.#waiting ?? (this.#connected ? null : 'The connection to NATS is down.');
  }

  async #followConnection(bus: NatsBus): Promise<void> {
    for await (const { type } of bus.connection.status()) {
      if (type !== 'disconnect' && type !== 'reconnect') continue;
      this.#connected = type === 'reconnect';
      if (this.#connected) this.log.info('The connection to NATS is back.');
      else this.log.warn('The connection to NATS is down.');
    }
  }

  #gauge(name: string, help: string, read: () => number | undefined): void {
    const gauge: Gauge = new Gauge({
      name: `mixfleet_${name}`,
      help,
      registers: [this.#registry],
      collect: () => gauge.set(read() ?? 0),
    });
  }

  async #page(path: string | undefined): Promise<[status: number, type: string, body: string]> {
    if (path === '/metrics') return [200, this.#registry.contentType, await this.#registry.metrics()];
    if (path !== '/healthz') return [404, 'text/plain', 'There are /healthz and /metrics.\n'];
    const trouble = this.#trouble;
    return [trouble ? 503 : 200, 'application/json', JSON.stringify({ healthy: !trouble, trouble })];
  }
}

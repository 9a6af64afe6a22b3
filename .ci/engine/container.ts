import { type SpawnSyncOptions, spawn, spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Service } from './compose-file.ts';
import type { Image } from './image.ts';
import { mountOptions } from './mounts.ts';
import { attach, publish } from './network.ts';
import { statePath } from './paths.ts';
import { asUser, sandboxed } from './sandbox.ts';

/** How long an engine waits after SIGTERM before it kills. */
const GRACE_MS = 10_000;

interface Definition {
  readonly service: Service;
  readonly image: Image;
}

/** One service of a project. All that is known of it is in files, as each docker command is a new process. */
export class Container {
  constructor(
    readonly project: string,
    readonly name: string,
  ) {}

  get exists(): boolean {
    return existsSync(this.file('definition'));
  }

  get definition(): Definition {
    if (!this.exists) throw new Error(`The service ${this.name} has no container. Start it with: docker compose up -d`);
    return JSON.parse(this.read('definition'));
  }

  /** Undefined until the command has ended. */
  get exitCode(): number | undefined {
    return this.read('exit') ? Number(this.read('exit')) : undefined;
  }

  get running(): boolean {
    return existsSync(this.file('sandbox')) && this.exitCode === undefined;
  }

  get log(): string {
    return this.read('log');
  }

  /** A container with another definition is replaced. */
  async define(service: Service, base: Image): Promise<void> {
    const environment = { ...base.environment, ...service.environment };
    const image = { ...base, environment, user: service.user ?? base.user, command: service.command };
    const definition = JSON.stringify({ service, image });
    if (definition === this.read('definition')) return;
    await this.remove();
    writeFileSync(this.file('definition'), definition);
  }

  async start(): Promise<void> {
    if (this.running) return;
    await this.stop();
    const { service, image } = this.definition;
    const network = service.network_mode === 'none' ? undefined : attach(this.project, this.name);
    const options = [
      ...(network ? ['--ro-bind', network.hostsFile, '/etc/hosts'] : ['--unshare-net']),
      ...service.tmpfs.flatMap((path) => ['--perms', '1777', '--tmpfs', path]),
      ...service.volumes.flatMap((mount) => mountOptions(this.project, image, mount)),
      ...(service.read_only ? ['--remount-ro', '/'] : []),
      ...['--info-fd', '3'],
    ];
    if (network) {
      for (const { published, target } of service.ports) {
        appendFileSync(this.file('forwarders'), `${await publish(network, Number(published), target)}\n`);
      }
    }
    const command = [
      ...(network ? ['nsenter', `--net=${network.namespace}`] : []),
      ...sandboxed(image, [...image.entrypoint, ...image.command], options),
    ];
    rmSync(this.file('exit'), { force: true });
    const log = openSync(this.file('log'), 'a');
    spawn('sh', ['-c', '"$@"; echo $? > "$0"', this.file('exit'), ...command], {
      stdio: ['ignore', log, log, openSync(this.file('sandbox'), 'w')],
      detached: true,
    }).unref();
    while (this.running && this.pid() === undefined) await sleep(50);
  }

  /** Sends the signal to the container's command, waits for its end, and closes its ports. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    const pid = this.pid();
    if (pid !== undefined) process.kill(pid, signal);
    const deadline = Date.now() + GRACE_MS;
    while (this.running && Date.now() < deadline) await sleep(50);
    if (this.running) return this.stop('SIGKILL');
    for (const forwarder of this.read('forwarders').match(/\d+/g) ?? []) {
      process.kill(Number(forwarder), 'SIGKILL');
      // It holds its port until it has gone.
      while (existsSync(`/proc/${forwarder}`)) await sleep(10);
    }
    rmSync(this.file('forwarders'), { force: true });
  }

  async remove(): Promise<void> {
    await this.stop();
    rmSync(this.file(''), { recursive: true, force: true });
  }

  /** Runs another command in the container, as its user, and returns the exit code. */
  exec(command: readonly string[], options: SpawnSyncOptions): number {
    const enter = [
      '--target',
      String(this.runningPid()),
      '--mount',
      '--pid',
      '--net',
      '--ipc',
      '--uts',
      '--root',
      '--wd',
    ];
    return spawnSync('nsenter', [...enter, ...asUser(this.definition.image, command)], options).status ?? 1;
  }

  /** Where this machine sees one of the container's files. */
  pathOf(path: string): string {
    return `/proc/${this.runningPid()}/root${path}`;
  }

  private runningPid(): number {
    const pid = this.pid();
    if (pid === undefined) throw new Error(`The service ${this.name} is not running.\n${this.log}`);
    return pid;
  }

  /** The command is the oldest child of bubblewrap's first process. */
  private pid(): number | undefined {
    const [, first] = this.read('sandbox').match(/"child-pid": (\d+),/) ?? [];
    if (!first || !this.running) return undefined;
    return Number(spawnSync('pgrep', ['--oldest', '--parent', first], { encoding: 'utf8' }).stdout) || undefined;
  }

  private file(name: string): string {
    return statePath('containers', this.project, this.name, name);
  }

  private read(name: string): string {
    return existsSync(this.file(name)) ? readFileSync(this.file(name), 'utf8') : '';
  }
}

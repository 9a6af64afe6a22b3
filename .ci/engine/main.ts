// The docker commands that the manual and scripts/check-compose.sh use. Any other command or flag is an error.
import { spawnSync } from 'node:child_process';
import { Command } from 'commander';
import { type Project, readProject } from './compose-file.ts';
import { Container } from './container.ts';
import { execute } from './execute.ts';
import { removeVolumes } from './mounts.ts';
import { sandboxed } from './sandbox.ts';
import { tagged } from './tags.ts';
import { buildImages, up } from './up.ts';

const collect = (value: string, earlier: string[]): string[] => [...earlier, value];

const docker = new Command('docker').description('the stand-in of .ci/image').enablePositionalOptions();

docker
  .command('run <image> [words...]')
  .requiredOption('--rm')
  .option('-v, --volume <folder:path>', 'a bind mount', collect, [])
  .passThroughOptions()
  .action((name: string, words: string[], { volume }: { volume: string[] }) => {
    const image = tagged(name);
    const mounts = volume.flatMap((each) => {
      const [source, target, mode] = each.split(':');
      return [mode === 'ro' ? '--ro-bind' : '--bind', source, target];
    });
    const command = [...image.entrypoint, ...(words.length > 0 ? words : image.command)];
    const [program, ...args] = sandboxed(image, command, ['--unshare-net', ...mounts]);
    process.exitCode = spawnSync(program, args, { stdio: 'inherit' }).status ?? 1;
  });

const compose = docker.command('compose').option('-f, --file <file>', 'a compose file', collect, []);
const project = (): Project => readProject(compose.opts().file);
const container = (service: string): Container => new Container(project().name, service);

/** The containers of these services, or else of all. */
function containers(services: readonly string[] = []): Container[] {
  const { name, services: all } = project();
  if (services.length > 0) return services.map((service) => new Container(name, service));
  return Object.keys(all)
    .map((service) => new Container(name, service))
    .filter(({ exists }) => exists);
}

/** As in Compose, NATS outlasts the services that depend on it. */
async function stopAll(): Promise<void> {
  const all = containers();
  const needed = all.flatMap(({ definition }) => Object.keys(definition.service.depends_on));
  await Promise.all(all.filter(({ name }) => !needed.includes(name)).map((each) => each.stop()));
  await Promise.all(all.map((each) => each.stop()));
}

compose.command('version').action(() => console.log('The stand-in of .ci/image'));

compose.command('build').action(() => buildImages(project()));

compose
  .command('up')
  .requiredOption('-d, --detach')
  .option('--wait')
  .action(({ wait = false }: { wait?: boolean }) => up(project(), wait));

compose.command('start <service>').action((service: string) => container(service).start());

compose.command('stop').action(stopAll);

compose.command('kill [services...]').action(async (services: string[]) => {
  await Promise.all(containers(services).map((each) => each.stop('SIGKILL')));
});

compose
  .command('down')
  .option('-v, --volumes')
  .action(async ({ volumes }: { volumes?: boolean }) => {
    await stopAll();
    for (const each of containers()) await each.remove();
    if (volumes) removeVolumes(project().name);
  });

compose
  .command('exec <service> <command...>')
  .option('-T')
  .passThroughOptions()
  .action((service: string, command: string[]) => {
    process.exitCode = container(service).exec(command, { stdio: 'inherit' });
  });

compose.command('cp <service:path> <target>').action((source: string, target: string) => {
  const [service, path] = source.split(':');
  execute(['cp', container(service).pathOf(path), target]);
});

compose.command('logs [services...]').action((services: string[]) => {
  for (const { name, log } of containers(services)) process.stdout.write(log.replace(/^(?=.)/gm, `${name} | `));
});

compose
  .command('ps <service>')
  .requiredOption('-a, --all')
  .requiredOption('--format <template>', 'only {{.ExitCode}}')
  .action((service: string, { format }: { format: string }) => {
    if (format !== '{{.ExitCode}}') throw new Error('The only format of the stand-in is {{.ExitCode}}.');
    console.log(container(service).exitCode ?? 0);
  });

await docker.parseAsync().catch((error: Error) => {
  console.error(`error: ${error.message}`);
  process.exit(1);
});

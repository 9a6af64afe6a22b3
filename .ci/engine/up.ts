import { setTimeout as sleep } from 'node:timers/promises';
import { standInFor } from './base-images.ts';
import { build } from './build.ts';
import { NOT_ENACTED, type Project, type Service } from './compose-file.ts';
import { Container } from './container.ts';
import { tag, tagged } from './tags.ts';

/** Docker's default number of failed checks in a row that make a container unhealthy. */
const RETRIES = 3;

export function buildImages({ services }: Project): void {
  for (const service of Object.values(services)) {
    if (service.build) tag(service.image, build(service.build.context, service.build.dockerfile));
  }
}

/** Starts each service once what it depends on is ready. With `wait`, it returns once all are healthy. */
export async function up(project: Project, wait: boolean): Promise<void> {
  buildImages(project);
  for (const [name, { image, pull_policy }] of Object.entries(project.services)) {
    if (pull_policy) continue;
    const standIn = standInFor(image);
    console.error(
      `${name}: image ${image}\n  Not enacted, as no image is pulled. In its place: ${standIn.description}.`,
    );
    tag(image, standIn.make());
  }
  console.error(['These keys of the compose file are not enacted as an engine has them:', ...NOT_ENACTED].join('\n  '));

  const started = new Map<string, Container>();
  const start = async (name: string): Promise<Container> => {
    const known = started.get(name);
    if (known) return known;
    const service = project.services[name];
    for (const [other, { condition }] of Object.entries(service.depends_on)) {
      await (condition === 'service_healthy' ? healthy : completed)(await start(other));
    }
    const container = new Container(project.name, name);
    await container.define(service, tagged(service.image));
    await container.start();
    started.set(name, container);
    return container;
  };
  for (const name of Object.keys(project.services)) await start(name);
  if (!wait) return;
  for (const container of started.values()) if (container.definition.service.healthcheck) await healthy(container);
}

async function completed(container: Container): Promise<void> {
  while (container.running) await sleep(50);
  if (container.exitCode !== 0)
    throw new Error(`${container.name} ended with ${container.exitCode}.\n${container.log}`);
}

async function healthy(container: Container): Promise<void> {
  const { healthcheck }: Service = container.definition.service;
  if (!healthcheck) throw new Error(`A service waits for ${container.name} to be healthy, so give it a healthcheck.`);
  const { test, interval, timeout, start_period } = healthcheck;
  const deadline = Date.now() + 1000 * (start_period + RETRIES * interval);
  while (container.exec(test.slice(1), { stdio: 'ignore', timeout: 1000 * timeout }) !== 0) {
    if (Date.now() > deadline) throw new Error(`${container.name} is unhealthy.\n${container.log}`);
    await sleep(500);
  }
}

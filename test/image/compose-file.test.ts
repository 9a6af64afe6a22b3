import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';

const { services } = parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true });

test('the compose file publishes on loopback only, and checks and restarts every lasting service', () => {
  const { secrets, ...lasting } = services;
  expect(Object.keys(lasting).sort()).toEqual([
    'controller',
    'dashboard',
    'demand',
    'drivers',
    'nats',
    'pricer',
    'projector',
    'world',
  ]);
  for (const [name, { restart, healthcheck, image, ports = [] }] of Object.entries(lasting)) {
    expect([restart, healthcheck.test[0]]).toEqual(['unless-stopped', 'CMD']);
    if (name !== 'nats') expect(image).toBe(secrets.image);
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
  }
});

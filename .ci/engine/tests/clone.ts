import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { freePorts } from '../../../test/support/deployment.ts';
import { tempFolder } from '../../../test/support/folders.ts';
import { copyContext } from '../context.ts';
import { CHECKOUT } from '../paths.ts';

export interface Clone {
  readonly folder: string;
  /** The dashboard's address. */
  readonly url: string;
  readonly natsPort: number;
  /** Runs a shell script in the folder, with the dashboard's port for 8080. */
  attempt(script: string): SpawnSyncReturns<string>;
  /** The same, for a script that must succeed. Returns its output. */
  sh(script: string): string;
}

/** A user's copy of the checkout, with free ports. Its containers and volumes end with the test. */
export async function clone(): Promise<Clone> {
  const folder = tempFolder();
  copyContext(CHECKOUT, folder);
  for (const path of ['Dockerfile', '.dockerignore', 'docker-compose.yml', 'examples']) {
    cpSync(join(CHECKOUT, path), join(folder, path), { recursive: true });
  }
  const [httpPort, natsPort] = await freePorts(2);
  const env = { ...process.env, MIXFLEET_HTTP_PORT: String(httpPort), MIXFLEET_NATS_PORT: String(natsPort) };
  const attempt = (script: string): SpawnSyncReturns<string> =>
    spawnSync('bash', ['-ec', script.replaceAll(':8080', `:${httpPort}`)], { cwd: folder, env, encoding: 'utf8' });
  const sh = (script: string): string => {
    const { status, stdout, stderr } = attempt(script);
    expect(status, `${script}\n${stderr}`).toBe(0);
    return stdout;
  };
  onTestFinished(({ task }) => {
    if (task.result?.state === 'fail') console.error(attempt('docker compose logs').stdout);
    attempt('docker compose down -v');
  });
  return { folder, url: `http://127.0.0.1:${httpPort}`, natsPort, attempt, sh };
}

import { type ChildProcess, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import type { ModelRole } from '../protocol/models.ts';
import { MODULE_CHANNEL } from './messages.ts';
import { HAS_GROUPS } from './process-group.ts';

export interface Launched {
  readonly language: 'Python' | 'Node';
  readonly child: ChildProcess;
  readonly calls: Socket;
  readonly replies: Socket;
}

/** Starts the program that runs a model's file, in a process group of its own. All that it prints goes to standard error. */
export function launch(role: ModelRole, path: string): Launched {
  const { resolve } = createRequire(import.meta.url);
  if (path.endsWith('.py')) {
    const python = process.env.MIXFLEET_PYTHON || (process.platform === 'win32' ? 'python' : 'python3');
    const args = ['-B', resolve('#python/_host.py'), role, path];
    const child = spawn(python, args, { stdio: ['pipe', 'pipe', 2], detached: HAS_GROUPS });
    return { language: 'Python', child, calls: child.stdin as Socket, replies: child.stdout as Socket };
  }
  const host = join(dirname(resolve('mixfleet/package.json')), 'dist', 'shared', 'plug-ins', 'module-host.js');
  const child = spawn(process.execPath, [host, role, path], { stdio: ['ignore', 2, 2, 'pipe'], detached: HAS_GROUPS });
  const channel = child.stdio[MODULE_CHANNEL] as Socket;
  return { language: 'Node', child, calls: channel, replies: channel };
}

import { spawn } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { COMMAND_PATH } from '../../runtime/package-root.ts';
import { processesInGroup } from './processes.ts';

export interface CliOptions {
  readonly cwd?: string;
  /** Added to this process's environment. */
  readonly env?: Record<string, string>;
  /** A command that runs the command, such as prlimit with its options. */
  readonly through?: readonly string[];
}

export interface Exit {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunningCli {
  /** Also the id of the process group that holds the command and all that it starts. */
  readonly pid: number;
  readonly exit: Promise<Exit>;
  /** Resolves once standard error matches, and rejects if the command ends first. */
  said(pattern: RegExp): Promise<RegExpMatchArray>;
}

/** Starts the built command from within a test. Whatever is left of it is killed after that test. */
export function startCli(args: readonly string[], { cwd, env, through = [] }: CliOptions = {}): RunningCli {
  const [program, ...words] = [...through, process.execPath, COMMAND_PATH, ...args];
  const child = spawn(program, words, {
    cwd,
    env: { ...process.env, ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const pid = child.pid as number;
  onTestFinished(() => {
    if (processesInGroup(pid).length > 0) process.kill(-pid, 'SIGKILL');
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  const exit = new Promise<Exit>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
  const said = (pattern: RegExp): Promise<RegExpMatchArray> =>
    new Promise((resolve, reject) => {
      const check = (): void =>
        void (pattern.test(output.stderr) && resolve(output.stderr.match(pattern) as RegExpMatchArray));
      child.stderr.on('data', check);
      check();
      exit.then(() => reject(new Error(`The command ended without saying ${pattern}:\n${output.stderr}`)), reject);
    });
  return { pid, exit, said };
}

/** Runs the built command to its end. */
export function cli(args: readonly string[], options?: CliOptions): Promise<Exit> {
  return startCli(args, options).exit;
}

/** Runs a command with `--json`, which must succeed and print one document and nothing else. */
export async function cliJson(args: readonly string[], options?: CliOptions) {
  const { code, stdout, stderr } = await cli([...args, '--json'], options);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Bad input exits with 2, prints no result and no stack trace, and says each of the given things. */
export function expectBadInput({ code, stdout, stderr }: Exit, ...sayings: (string | RegExp)[]): void {
  for (const saying of sayings) expect(stderr).toMatch(saying);
  expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
}

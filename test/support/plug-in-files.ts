import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { ModelRole } from '../../shared/protocol/models.ts';
import { tempFolder } from './folders.ts';
import { isAlive } from './processes.ts';

export type Language = 'py' | 'mjs';

const ROLES = {
  drivers: { base: 'DriverModel', method: 'accept', py: '{"assignments": []}', mjs: '{ assignments: [] }' },
  controller: {
    base: 'Controller',
    method: 'decide',
    py: '{"assignments": [], "moves": []}',
    mjs: '{ assignments: [], moves: [] }',
  },
  pricer: {
    base: 'Pricer',
    method: 'price',
    py: '{"multipliers": [1] * city.zones}',
    mjs: '{ multipliers: Array(city.zones).fill(1) }',
  },
};

/** The event that holds each role's decision. */
export const DECISION_OF = { drivers: 'DriversAccepted', controller: 'AvsDispatched', pricer: 'PricesSet' } as const;

/** A model called "mine" that orders nothing. It runs `statement`, on line 6, in each turn. `atLoad` runs on line 2. */
export function plugInFile(language: Language, role: ModelRole, statement: string, atLoad = ''): string {
  const { base, method, [language]: decision } = ROLES[role];
  const lines =
    language === 'py'
      ? [
          'import mixfleet, os, subprocess, sys',
          atLoad,
          `class mine(mixfleet.${base}):`,
          `    def ${method}(self, turn, city):`,
          '        step = turn["step"]',
          `        ${statement}`,
          `        return ${decision}`,
        ]
      : [
          "import * as fs from 'node:fs'; import { execFileSync, spawn } from 'node:child_process';",
          atLoad,
          "export default { name: 'mine',",
          `  ${method}(turn, city) {`,
          '    const { step } = turn;',
          `    ${statement}`,
          `    return ${decision}; } };`,
        ];
  const path = join(tempFolder(), `mine.${language}`);
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

/**
 * A model that starts a child of its own and then spins, in each turn from step 2 until `release` is called. With
 * `forever`, it does so only once, and no release ends that.
 */
export function spinningPlugIn(language: Language, role: ModelRole, { forever = false, atLoad = false } = {}) {
  const folder = tempFolder();
  const [askedFile, pidsFile, gateFile] = ['asked', 'pids', 'gate'].map((name) => join(folder, name));
  const [asked, pids, gate] = [askedFile, pidsFile, gateFile].map((path) => JSON.stringify(path));
  const spin =
    language === 'py'
      ? `def spin(step):
    with open(${asked}, "a") as file: print(step, file=file)
    if step < 2 or os.path.exists(${forever ? pids : gate}): return
    child = subprocess.Popen(["sleep", "600"])
    with open(${pids}, "a") as file: print(os.getpid(), child.pid, file=file)
    while ${forever ? 'True' : `not os.path.exists(${gate})`}: pass`
      : `function spin(step) {
          fs.appendFileSync(${asked}, step + ' ');
          if (step < 2 || fs.existsSync(${forever ? pids : gate})) return;
          fs.appendFileSync(${pids}, process.pid + ' ' + spawn('sleep', ['600']).pid + ' ');
          while (${forever ? 'true' : `!fs.existsSync(${gate})`});
        }`;
  let known: number[] = [];
  const processes = (): number[] => {
    known = numbersIn(pidsFile);
    return known;
  };
  onTestFinished(() => {
    for (const pid of known.filter(isAlive)) process.kill(pid, 'SIGKILL');
  });
  return {
    path: plugInFile(language, role, 'spin(step)', atLoad ? `${spin}\nspin(2)` : spin),
    /** The steps that it has been asked for. */
    asked: () => numbersIn(askedFile),
    /** The processes that have spun, and their children. */
    processes,
    release: () => writeFileSync(gateFile, ''),
  };
}

function numbersIn(path: string): number[] {
  return existsSync(path) ? (readFileSync(path, 'utf8').match(/\d+/g) ?? []).map(Number) : [];
}

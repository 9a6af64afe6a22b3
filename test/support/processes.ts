import { execFileSync, spawnSync } from 'node:child_process';

export interface LiveProcess {
  readonly pid: number;
  readonly command: string;
}

/** The living members of a process group. Orphans keep their group, so this finds what a command leaves behind. */
export function processesInGroup(group: number): LiveProcess[] {
  return execFileSync('ps', ['-A', '-ww', '-o', 'pid=,pgid=,stat=,args='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, pgid, state]) => Number(pgid) === group && !state.startsWith('Z'))
    .map(([pid, , , ...words]) => ({ pid: Number(pid), command: words.join(' ') }));
}

/** A process that has ended, but that nobody has reaped, is not. */
export function isAlive(pid: number): boolean {
  return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', `${pid}`], { encoding: 'utf8' }).stdout);
}

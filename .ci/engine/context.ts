import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import type { Ignore } from '@balena/dockerignore';

// The package's types declare a default export that it does not have.
const dockerignore: (options: { ignorecase: boolean }) => Ignore = createRequire(import.meta.url)(
  '@balena/dockerignore',
);

/** The files of a folder that its .dockerignore lets into a build. */
export function contextOf(folder: string): string[] {
  const rules = readFileSync(join(folder, '.dockerignore'), 'utf8').split('\n');
  const ignore = dockerignore({ ignorecase: false }).add(rules);
  const exceptions = rules.filter((rule) => rule.startsWith('!'));
  const mayHoldException = (path: string): boolean =>
    exceptions.some((rule) => rule.includes(`${path}/`) || /\*\*|[*?[].*\//.test(rule));
  const filesIn = (parent: string): string[] =>
    readdirSync(join(folder, parent), { withFileTypes: true }).flatMap((entry) => {
      const path = posix.join(parent, entry.name);
      if (!entry.isDirectory()) return ignore.ignores(path) ? [] : [path];
      return !ignore.ignores(path) || mayHoldException(path) ? filesIn(path) : [];
    });
  return filesIn('.').sort();
}

export function copyContext(folder: string, target: string): void {
  for (const path of contextOf(folder)) cpSync(join(folder, path), join(target, path), { verbatimSymlinks: true });
}

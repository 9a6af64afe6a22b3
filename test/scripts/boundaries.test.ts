import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';
import { tempFolder } from '../support/folders.ts';

const FOLDERS = ['cli', 'api', 'runtime', 'analysis', 'importer', 'services', 'shared', 'migrations'];
const services = readdirSync(join(PACKAGE_ROOT, 'services'));

/** Lints files of one import each under the project's own configuration, and returns those refused for it. */
function refused(imports) {
  const cwd = tempFolder();
  copyFileSync(join(PACKAGE_ROOT, 'biome.json'), join(cwd, 'biome.json'));
  for (const [file, source] of imports) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), `import type { Thing } from '${source}';\n\nexport type Same = Thing;\n`);
  }
  const biome = join(PACKAGE_ROOT, 'node_modules', '.bin', 'biome');
  const args = ['lint', '--vcs-enabled=false', '--max-diagnostics=none', '--reporter=github', '.'];
  const { status, stdout } = spawnSync(biome, args, { cwd, encoding: 'utf8' });
  const errors = stdout.split('\n').filter((line) => /^::error .*(noRestrictedImports|noImportCycles)/.test(line));
  return { status, imports: imports.filter(([file]) => errors.some((line) => line.includes(file))) };
}

const uses = (folder, other) => [
  [`${folder}/uses-${other}.ts`, `../${other}/part.ts`],
  [`${folder}/deep/uses-${other}.ts`, `../../${other}/deep/part.ts`],
];

test('the linter refuses a folder that imports one above it, a service that imports another, and a circle', () => {
  const imports = [
    ...FOLDERS.flatMap((folder, at) => FOLDERS.slice(0, at).flatMap((higher) => uses(folder, higher))),
    ...FOLDERS.map((folder) => [`${folder}/uses-library.ts`, '../index.ts']),
    ...services.flatMap((service) =>
      services.filter((other) => other !== service).flatMap((other) => uses(`services/${service}`, other)),
    ),
    ['shared/hen.ts', './egg.ts'],
    ['shared/egg.ts', './hen.ts'],
  ];
  expect(refused(imports)).toEqual({ status: 1, imports });
});

test('the linter lets a folder import those below it, and a service its own files', () => {
  const imports = [
    ...FOLDERS.flatMap((folder, at) => FOLDERS.slice(at + 1).flatMap((lower) => uses(folder, lower))),
    ...services.map((service) => [`services/${service}/deep/uses-own.ts`, '../service.ts']),
  ];
  expect(refused(imports)).toEqual({ status: 0, imports: [] });
});

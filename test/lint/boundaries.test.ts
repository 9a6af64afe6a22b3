import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../cli/twin/package-root.ts';
import { tempFolder } from '../support/folders.ts';

const services = readdirSync(join(PACKAGE_ROOT, 'services'));

/** Lints files of one import each under the project's own configuration, and returns those refused for it. */
function refused(imports) {
  const cwd = tempFolder();
  copyFileSync(join(PACKAGE_ROOT, 'biome.json'), join(cwd, 'biome.json'));
  for (const [file, source] of imports) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), `import { thing } from '${source}';\n\nexport const same = thing;\n`);
  }
  const biome = join(PACKAGE_ROOT, 'node_modules', '.bin', 'biome');
  const args = ['lint', '--vcs-enabled=false', '--max-diagnostics=none', '--reporter=github', '.'];
  const { status, stdout } = spawnSync(biome, args, { cwd, encoding: 'utf8' });
  const errors = stdout.split('\n').filter((line) => /^::error .*noRestrictedImports/.test(line));
  return { status, imports: imports.filter(([file]) => errors.some((line) => line.includes(file))) };
}

test('the linter refuses a service that imports another, and shared code that imports a service', () => {
  const imports = services.flatMap((service) => [
    ...services
      .filter((other) => other !== service)
      .flatMap((other) => [
        [`services/${service}/uses-${other}.ts`, `../${other}/service.ts`],
        [`services/${service}/deep/uses-${other}.ts`, `../../../services/${other}/deep/part.ts`],
      ]),
    [`services/${service}/uses-cli.ts`, '../../cli/output.ts'],
    [`services/${service}/uses-library.ts`, '../../index.ts'],
    [`shared/uses-${service}.ts`, `../services/${service}/service.ts`],
  ]);
  expect(refused(imports)).toEqual({ status: 1, imports });
});

test('the linter lets a service import shared code and its own files', () => {
  const imports = services.flatMap((service) => [
    [`services/${service}/uses-shared.ts`, '../../shared/errors.ts'],
    [`services/${service}/deep/uses-own.ts`, '../service.ts'],
  ]);
  expect(refused(imports)).toEqual({ status: 0, imports: [] });
});

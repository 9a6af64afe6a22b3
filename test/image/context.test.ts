import { appendFileSync, copyFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { contextOf, copyContext } from '../../.ci/engine/context.ts';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';
import { tempFolder } from '../support/folders.ts';

function checkoutWith(files: Record<string, string>): string {
  const folder = tempFolder();
  copyContext(PACKAGE_ROOT, folder);
  copyFileSync(join(PACKAGE_ROOT, '.dockerignore'), join(folder, '.dockerignore'));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    appendFileSync(join(folder, path), text);
  }
  return folder;
}

/** The imports of the build script, the product and its page that a checkout's context cannot meet. */
async function missingImports(checkout: string): Promise<string[]> {
  const context = tempFolder();
  copyContext(checkout, context);
  const { errors } = await build({
    absWorkingDir: context,
    entryPoints: contextOf(checkout).filter((path) =>
      /^(scripts\/setup\.mjs|index\.ts|.*\/(main|.*-process)\.tsx?)$/.test(path),
    ),
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    outdir: 'dist',
    write: false,
    logLevel: 'silent',
  }).catch((failure) => failure);
  return errors.map(({ text }) => text);
}

test("the image's context holds every file that the build imports", async () => {
  expect(await missingImports(PACKAGE_ROOT)).toEqual([]);
});

test('a context that lacks an imported file is noticed', async () => {
  const checkout = checkoutWith({
    '.dockerignore': 'scripts/fetch-server.mjs\n',
    'plugins/new.ts': 'export {};',
    'cli/main.ts': "import '../plugins/new.ts';",
  });
  expect((await missingImports(checkout)).sort()).toEqual([
    'Could not resolve "../plugins/new.ts"',
    'Could not resolve "./fetch-server.mjs"',
  ]);
});

test('a new file beside the code comes in, and run files, records and .env stay out', () => {
  const unwanted = ['.env', 'trips.csv', 'city.json', 'runs/a.db', 'cli/.env', 'scripts/run.db', 'api/run.db-wal'];
  const checkout = checkoutWith(Object.fromEntries([...unwanted, 'scripts/new.mjs'].map((path) => [path, ''])));
  expect(contextOf(checkout)).toEqual([...contextOf(PACKAGE_ROOT), 'scripts/new.mjs'].sort());
});

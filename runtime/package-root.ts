import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const codeRoot = join(dirname(fileURLToPath(import.meta.url)), '..');

/** The folder with package.json, whether this code runs from its source or from dist/. */
export const PACKAGE_ROOT: string = existsSync(join(codeRoot, 'package.json')) ? codeRoot : dirname(codeRoot);

/** The built command, which service processes run. */
export const COMMAND_PATH: string = join(PACKAGE_ROOT, 'dist', 'cli', 'main.js');

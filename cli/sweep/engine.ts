import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Engine } from '../../services/worker/plan.ts';
import { avsOf } from '../../services/world/start.ts';
import { requireModels } from '../twin/models.ts';
import { COMMAND_PATH, PACKAGE_ROOT } from '../twin/package-root.ts';

export const RUNNER_PROGRAM: string = join(dirname(COMMAND_PATH), 'sweep', 'runner-process.js');

export const ENGINE: Engine = {
  version: JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')).version,
  requireModels: (scenario, settings) => requireModels(scenario, settings, {}),
  isControlled: (settings) => avsOf(settings).length > 0,
};

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine } from '../../analysis/study/jobs.ts';
import { hasAvs } from '../../shared/domain/av-fleet.ts';
import { requireModels } from '../models.ts';
import { PACKAGE_ROOT } from '../package-root.ts';

export const RUNNER_PROGRAM: string = join(PACKAGE_ROOT, 'dist', 'runtime', 'sweep', 'runner-process.js');

export const ENGINE: Engine = {
  version: JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')).version,
  requireModels: (scenario, settings) => requireModels(scenario, settings, {}),
  isControlled: (settings) => hasAvs(settings) || settings.controller === 'incentives' || settings.pricer === 'planned',
};

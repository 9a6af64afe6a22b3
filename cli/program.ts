import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../runtime/package-root.ts';
import { Command } from './command.ts';
import { addBoundCommand } from './commands/bound.ts';
import { addConformCommand } from './commands/conform.ts';
import { addControlCommand } from './commands/control.ts';
import { addDiffCommand } from './commands/diff.ts';
import { addEnvironmentCommand } from './commands/environment.ts';
import { addExportCommand } from './commands/export.ts';
import { addForkCommand } from './commands/fork.ts';
import { addImportCommand } from './commands/import.ts';
import { addPlanCommand } from './commands/plan.ts';
import { addReplayCommand } from './commands/replay.ts';
import { addReportCommand } from './commands/report.ts';
import { addResumeCommand } from './commands/resume.ts';
import { addRunCommand } from './commands/run.ts';
import { addSecretsCommand } from './commands/secrets.ts';
import { addServeCommand } from './commands/serve.ts';
import { addServiceCommand } from './commands/service.ts';
import { addSizeCommand } from './commands/size.ts';
import { addSwapCommand } from './commands/swap.ts';
import { addSweepCommand } from './commands/sweep.ts';
import { addValidateCommand } from './commands/validate.ts';
import { addWorkerCommand } from './commands/worker.ts';

/** Each command loads what it needs when it is called, so that all of them start quickly. */
export function buildProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
  const program = new Command('mixfleet').description(description).version(version).exitOverride();
  for (const add of [
    addRunCommand,
    addImportCommand,
    addValidateCommand,
    addSizeCommand,
    addReplayCommand,
    addResumeCommand,
    addForkCommand,
    addDiffCommand,
    addReportCommand,
    addExportCommand,
    addServeCommand,
    addBoundCommand,
    addSwapCommand,
    addControlCommand,
    addSweepCommand,
    addWorkerCommand,
    addPlanCommand,
    addServiceCommand,
    addSecretsCommand,
    addConformCommand,
  ]) {
    add(program);
  }
  for (const command of program.commands) command.option('--json', 'print the result as one JSON document');
  addEnvironmentCommand(program); // It speaks nothing but JSON.
  return program;
}

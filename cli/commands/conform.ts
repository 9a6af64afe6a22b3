import type { Role } from '../../api/conform/findings.ts';
import { interruption } from '../../runtime/interrupt.ts';
import { InputError } from '../../shared/errors.ts';
import { MODEL_ROLES } from '../../shared/protocol/models.ts';
import type { Command } from '../command.ts';
import { oneOf, repeated, seconds } from '../options.ts';
import { printResult } from '../output.ts';
import { settingsFrom } from '../setting-options.ts';
import { formatReport } from './conform-report.ts';

interface Flags extends Partial<Record<Role, string>> {
  readonly role: Role;
  readonly scenario?: string;
  readonly set?: string[];
  readonly nats?: string;
  readonly model?: string;
  readonly timeout: number;
  readonly slow: number;
  readonly json?: boolean;
}

export function addConformCommand(program: Command): void {
  program
    .command('conform')
    .description('check your own driver model, controller or pricer against the protocol')
    .argument('[command...]', "after --, the command that starts it; it finds the server's address in NATS_URL")
    .option(
      '--role <role>',
      'drivers, controller or pricer',
      oneOf<Role>('role', ['drivers', 'controller', 'pricer']),
      'drivers',
    )
    .option('--scenario <scenario>', 'play the start of this one (default: a small town, with and without coordinates)')
    .option('--set <key=value>', 'a setting for the play, such as steps=60; may be repeated', repeated)
    .option('--nats <url>', 'put the questions through this NATS server, where your service may be running already')
    .option('--model <module>', 'check a local module in place of a program')
    .option('--drivers <module>', 'short for --role drivers --model')
    .option('--controller <module>', 'short for --role controller --model')
    .option('--pricer <module>', 'short for --role pricer --model')
    .option('--timeout <seconds>', 'how long to wait for an answer', seconds('--timeout'), 10)
    .option('--slow <seconds>', 'an answer that takes longer is too slow', seconds('--slow'), 1.5)
    .examples(
      'mixfleet conform --role drivers -- python3 examples/python/drivers.py',
      'mixfleet conform --role controller --nats nats://127.0.0.1:4222',
      'mixfleet conform --drivers ./mine.py --scenario city.json',
    )
    .action(async (command: string[], { scenario, set, nats, timeout, slow, json, ...flags }: Flags) => {
      const named = MODEL_ROLES.filter((each) => flags[each] !== undefined);
      if (named.length + Number(flags.model !== undefined) > 1) throw new InputError('Name one model at a time.');
      const role = named.at(0) ?? flags.role;
      const model = flags[role] ?? flags.model;
      const { conform } = await import('../../api/conform.ts');
      const settings = await settingsFrom({ set });
      const limits = { timeoutMs: timeout * 1000, slowMs: slow * 1000 };
      const report = await conform({
        role,
        scenario,
        settings,
        nats,
        model,
        command,
        ...limits,
        signal: interruption(),
      });
      printResult(json, report, () => formatReport(report));
      if (!report.passed) process.exitCode = 1;
    });
}
